import { type Command, UsageError } from '../command.js';
import type { Report } from '../doctor/finding.js';
import { type Output, paint } from '../output.js';

const COLOURS = { ok: 'green', warning: 'yellow', problem: 'red' } as const;

function print(out: Output, reports: readonly Report[]): void {
  const rows = reports.flatMap(({ check, verdict, message, remedy }) => [
    [paint(COLOURS[verdict], verdict), check, message],
    ...(remedy === undefined ? [] : [['', '', paint('cyan', `-> ${remedy}`)]]),
  ]);
  out.table([], rows);
}

export const command: Command = {
  summary: "Say what is wrong with this host's set-up, and how to fix it",
  usage: ['doctor  Exits with 1 if there is a problem; warnings leave it at 0'],
  async run(invocation) {
    const { args, out } = invocation;
    if (args.length > 0) throw new UsageError('doctor takes only flags');
    const { examine } = await import('../doctor/examine.js');
    const reports = await examine(invocation);
    out.result(reports, () => print(out, reports));
    return reports.some(({ verdict }) => verdict === 'problem') ? 1 : 0;
  },
};
