import { createInterface } from 'node:readline';
import { formatAge } from '../common/human.js';
import type { Command } from './command.js';
import { connected, CONNECTION_FLAGS } from './connection.js';

function confirm(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stderr.write(`${question} [y/N] `);
  return new Promise<boolean>((resolve) => {
    lines.once('line', (answer) => resolve(/^y(es)?$/i.test(answer.trim())));
    lines.once('close', () => resolve(false));
  }).finally(() => lines.close());
}

export function powerCommand(action: 'reboot' | 'halt', summary: string): Command {
  const [verb, going] = action === 'reboot' ? ['Reboot', 'rebooting'] : ['Halt', 'halting'];
  return {
    summary,
    details:
      'It first names the jobs and transfers that are running, and then asks. A script needs --yes or --force.',
    flags: {
      ...CONNECTION_FLAGS,
      yes: { short: 'y', help: 'Do not ask, but stay up if a job or transfer is running' },
      force: { help: 'Do not ask, and interrupt what is running' },
    },
    run: connected(({ out, flags }) => async (client) => {
      const { hostname, obstacle, running } = await client.api('GET', '/api/power/');
      if (obstacle !== null) throw new Error(obstacle);
      out.note(
        running.length > 0 ? `Running on ${hostname}:` : `No job or transfer is running on ${hostname}`,
      );
      for (const { job_id, name, is_transfer, description, username, started_at } of running) {
        const kind = is_transfer ? 'transfer' : 'job';
        out.note(
          `  ${kind} ${job_id}, ${name}: ${description} (${username}, started ${formatAge(started_at)})`,
        );
      }

      const isAsked = !flags.yes && !flags.force;
      if (flags.yes && !flags.force && running.length > 0)
        throw new Error('Nothing was done. --force interrupts them');
      if (isAsked && !process.stdin.isTTY)
        throw new Error(
          `Nothing was done. There is no terminal to ask on, so give ${running.length > 0 ? '--force' : '--yes'}`,
        );
      const question = `${verb} ${hostname.replace(/[^!-~]/g, '?')}${running.length > 0 ? ' and interrupt them' : ''}?`;
      if (isAsked && !(await confirm(question))) throw new Error('Nothing was done');

      // Unforced where nothing was named, so that a job which has started meanwhile is not lost unseen.
      const force = flags.force === true || running.length > 0;
      const reply = await client.api('POST', `/api/power/${action}?force=${force}`);
      out.result(reply, () => out.line(`${hostname} is ${going}`));
    }),
  };
}
