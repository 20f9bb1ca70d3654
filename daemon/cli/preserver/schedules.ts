import type { BodyOf } from '../../clients/library/operations.js';
import type { PrunePlan } from '../../clients/library/api-types.js';
import { formatAge } from '../../common/human.js';
import type { Retention } from '../../features/snapshots/retention.js';
import { choiceFlag, countFlag, type Invocation, textFlag, UsageError } from '../command.js';
import { type Output, paint } from '../output.js';
import type { ClientWork } from '../connection.js';
import { parseRetention, selectionOf } from './arguments.js';
import { printReplications, printSchedules, printScrubs } from './tables.js';
import { findTask, isId, listTasks, lookUpTask, type ScrubSchedule, type SnapshotSchedule } from './tasks.js';

const SCHEDULES = '/api/snapshot_schedules/';
const SCRUBS = '/api/scrub_schedules/';
/** The original word. The schedule is kept, so that it goes on pruning its snapshots once it is on again. */
function isOff(frequency: string): boolean {
  return frequency.toLowerCase() === 'none';
}

function retentionOf(invocation: Invocation): Retention | undefined {
  const text = textFlag(invocation, 'keep');
  return text === undefined ? undefined : parseRetention(text);
}

function timingOf(frequency: string): { enabled: boolean; frequency?: string } {
  return isOff(frequency) ? { enabled: false } : { enabled: true, frequency };
}

/** Only what was given. An empty command removes it. */
function optionsOf(invocation: Invocation): Omit<BodyOf<'PATCH', `${typeof SCHEDULES}${number}`>, 'dataset'> {
  const command = (name: string): string | null | undefined => {
    const text = textFlag(invocation, name);
    return text === '' ? null : text;
  };
  const choice = (name: string, yes: string, no: string): boolean | undefined =>
    invocation.flags[name] === undefined ? undefined : choiceFlag(invocation, name, [yes, no]) === yes;
  return {
    before_command: command('before'),
    after_command: command('after'),
    command_timeout: countFlag(invocation, 'timeout'),
    snapshot_if_before_fails: choice('if-before-fails', 'take', 'skip'),
    skip_unchanged: choice('if-unchanged', 'skip', 'take'),
  };
}

export function showOverview({ out }: Invocation): ClientWork {
  return async (client) => {
    const [schedules, scrubs, replications] = await Promise.all([
      listTasks(client, 'snapshot_schedules'),
      listTasks(client, 'scrub_schedules'),
      listTasks(client, 'replication_tasks'),
    ]);
    const all = { snapshot_schedules: schedules, scrub_schedules: scrubs, replication_tasks: replications };
    out.result(all, () => {
      if (schedules.length > 0) printSchedules(out, schedules);
      else out.note('No snapshot schedules. Add one: deckhand snapshots schedule <dataset> hourly --keep 24');
      if (scrubs.length > 0) {
        out.line();
        printScrubs(out, scrubs);
      }
      if (replications.length > 0) {
        out.line();
        printReplications(out, replications);
      }
    });
  };
}

export function setSchedule(invocation: Invocation, word: string, frequency: string): ClientWork {
  const { out } = invocation;
  const fields = {
    ...timingOf(frequency),
    ...selectionOf(invocation),
    ...optionsOf(invocation),
    retention: retentionOf(invocation),
  };
  const find = isId(word) || isOff(frequency) ? findTask : lookUpTask;
  return async (client) => {
    const old = await find(client, 'snapshot_schedules', word);
    if (old === undefined && fields.retention === undefined)
      throw new UsageError('A new schedule needs --keep, such as --keep 24 or --keep hourly=24,daily=14');
    const schedule = await (old === undefined
      ? client.api<SnapshotSchedule>('PUT', SCHEDULES, { ...fields, dataset: word })
      : client.api<SnapshotSchedule>('PATCH', `${SCHEDULES}${old.id}`, fields));
    out.result(schedule, () => printSchedules(out, [schedule]));
    const doomed = schedule.next_run_destroys;
    if (doomed !== undefined) out.note(`Snapshots that the next run will destroy: ${doomed}`);
  };
}

export function removeSchedule({ out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const { id, dataset } = await findTask(client, 'snapshot_schedules', word);
    await client.api('DELETE', `${SCHEDULES}${id}`);
    out.result({ removed: id }, () =>
      out.line(`Removed the schedule of ${dataset}. Its snapshots stay, and nothing prunes them any more`),
    );
  };
}

export function showPrunePlan(invocation: Invocation, word: string): ClientWork {
  const { out } = invocation;
  const retention = retentionOf(invocation);
  return async (client) => {
    const { id } = await findTask(client, 'snapshot_schedules', word);
    const plan = await client.api('POST', `${SCHEDULES}${id}/dry_run`, { retention });
    out.result(plan, () => printPrunePlan(out, plan));
  };
}

export function printPrunePlan(out: Output, plan: PrunePlan): void {
  const rows = [...plan.destroy, ...plan.keep]
    .sort((a, b) => a.created - b.created)
    .map(({ name, created, kept_by: reasons }) => [
      name,
      formatAge(created),
      reasons.length > 0 ? paint('green', `keep: ${reasons.join(', ')}`) : paint('red', 'destroy'),
    ]);
  if (rows.length > 0) out.table(['SNAPSHOT', 'TAKEN', 'PLAN'], rows);
  out.note(`The next run, which takes one more, would destroy ${plan.next_run_destroys}`);
  out.line(`Pruning would keep ${plan.keep_count} and destroy ${plan.destroy_count}`);
}

export function setScrub({ out }: Invocation, pool: string, frequency: string): ClientWork {
  return async (client) => {
    const old = (await listTasks(client, 'scrub_schedules')).find((each) => each.pool === pool);
    if (old === undefined && isOff(frequency)) throw new Error(`${pool} has no scrub schedule`);
    const schedule = await (old === undefined
      ? client.api<ScrubSchedule>('PUT', SCRUBS, { pool, frequency })
      : client.api<ScrubSchedule>('PATCH', `${SCRUBS}${old.id}`, timingOf(frequency)));
    out.result(schedule, () => printScrubs(out, [schedule]));
  };
}
