import type { Command } from '../command.js';
import type { Report } from '../doctor/finding.js';
import { type Output, paint } from '../output.js';

const COLORS = { ok: 'green', warning: 'yellow', problem: 'red' } as const;

function print(out: Output, reports: readonly Report[]): void {
  const rows = reports.flatMap(({ check, verdict, message, remedy }) => [
    [paint(COLORS[verdict], verdict), check, message],
    ...(remedy === undefined ? [] : [['', '', paint('cyan', `-> ${remedy}`)]]),
  ]);
  out.table([], rows);
}

export const command: Command = {
  summary: "Say what is wrong with this host's set-up, and how to fix it",
  details: 'It exits with 1 if there is a problem; warnings leave it at 0.',
  settings: 'all',
  async run(invocation) {
    const { out } = invocation;
    const { examine } = await import('../doctor/examine.js');
    const reports = await examine(invocation);
    out.result(reports, () => print(out, reports));
    return reports.some(({ verdict }) => verdict === 'problem') ? 1 : 0;
  },
};
