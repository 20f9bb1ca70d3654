import { type Command, textFlag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { parseTarget } from '../preserver/arguments.js';
import { printReplications, printSchedules, printScrubs } from '../preserver/tables.js';
import { checkSshFlags, passwordsOf, SSH_FLAGS, sshFieldsOf } from '../replicate/flags.js';

export const command: Command = {
  summary: 'Give a dataset snapshots, a scrub and optionally a copy, and take the first snapshot',
  details:
    'Snapshots are hourly and thinned out over a year; the scrub is monthly. Schedules that exist keep their rules.',
  args: '<dataset>',
  flags: {
    copy: { value: 'TARGET', help: 'Also keep a copy, at pool/dataset or user@host:pool/dataset' },
    ...SSH_FLAGS,
    ...CONNECTION_FLAGS,
  },
  run: connected((invocation, dataset: string) => {
    const [{ out }, target] = [invocation, textFlag(invocation, 'copy')];
    const fields = target === undefined ? undefined : { ...sshFieldsOf(invocation), ...parseTarget(target) };
    checkSshFlags(invocation, fields ?? {});
    return async (client) => {
      const copy = fields && { ...fields, ...(await passwordsOf(invocation, fields)) };
      const made = await client.api('POST', '/api/datasets/protect', { dataset, copy });
      const {
        snapshot_schedule_id: scheduleId,
        scrub_schedule_id: scrubId,
        replication_task_id: copyId,
      } = made;
      const schedule = await client.api('GET', `/api/snapshot_schedules/${scheduleId}`);
      const scrub = await client.api('GET', `/api/scrub_schedules/${scrubId}`);
      const task = copyId === null ? undefined : await client.api('GET', `/api/replication_tasks/${copyId}`);
      out.result(made, () => {
        printSchedules(out, [schedule]);
        out.line();
        printScrubs(out, [scrub]);
        if (task === undefined)
          return out.note('Only a copy survives the loss of the pool: add one with --copy');
        out.line();
        printReplications(out, [task]);
      });
    };
  }),
};
