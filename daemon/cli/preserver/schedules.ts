import { formatAge } from '../../common/human.js';
import type { Retention } from '../../features/snapshots/retention.js';
import { type Invocation, textFlag, UsageError } from '../command.js';
import { paint } from '../output.js';
import type { ClientWork } from '../connection.js';
import { parseRetention, selectionOf } from './arguments.js';
import { printReplications, printSchedules, printScrubs } from './tables.js';
import { findTask, isId, listTasks, lookUpTask, type ScrubSchedule, type SnapshotSchedule } from './tasks.js';

const SCHEDULES = '/api/snapshot_schedules/';
const SCRUBS = '/api/scrub_schedules/';
/** The original word. The schedule is kept, so that it goes on pruning its snapshots once it is on again. */
const OFF = 'none';

interface Verdict {
  readonly name: string;
  readonly created: number;
  readonly kept_by: readonly string[];
}

function retentionOf(invocation: Invocation): Retention | undefined {
  const text = textFlag(invocation, 'keep');
  return text === undefined ? undefined : parseRetention(text);
}

function timingOf(frequency: string): { enabled: boolean; frequency?: string } {
  return frequency === OFF ? { enabled: false } : { enabled: true, frequency };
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
  const fields = { ...timingOf(frequency), ...selectionOf(invocation), retention: retentionOf(invocation) };
  const find = isId(word) || frequency === OFF ? findTask : lookUpTask;
  return async (client) => {
    const old = await find(client, 'snapshot_schedules', word);
    if (old === undefined && fields.retention === undefined)
      throw new UsageError('A new schedule needs --keep, such as --keep 24 or --keep hourly=24,daily=14');
    const schedule = await (old === undefined
      ? client.api<SnapshotSchedule>('PUT', SCHEDULES, { ...fields, dataset: word })
      : client.api<SnapshotSchedule>('PATCH', `${SCHEDULES}${old.id}`, fields));
    out.result(schedule, () => printSchedules(out, [schedule]));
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
    const path = `${SCHEDULES}${id}/dry_run`;
    const plan = await client.api<Record<'keep' | 'destroy', Verdict[]>>('POST', path, { retention });
    const rows = [...plan.destroy, ...plan.keep]
      .sort((a, b) => a.created - b.created)
      .map(({ name, created, kept_by: reasons }) => [
        name,
        formatAge(created),
        reasons.length > 0 ? paint('green', `keep: ${reasons.join(', ')}`) : paint('red', 'destroy'),
      ]);
    out.result(plan, () => {
      if (rows.length > 0) out.table(['SNAPSHOT', 'TAKEN', 'PLAN'], rows);
      out.line(`Pruning would keep ${plan.keep.length} and destroy ${plan.destroy.length}`);
    });
  };
}

export function setScrub({ out }: Invocation, pool: string, frequency: string): ClientWork {
  return async (client) => {
    const old = (await listTasks(client, 'scrub_schedules')).find((each) => each.pool === pool);
    if (old === undefined && frequency === OFF) throw new Error(`${pool} has no scrub schedule`);
    const schedule = await (old === undefined
      ? client.api<ScrubSchedule>('PUT', SCRUBS, { pool, frequency })
      : client.api<ScrubSchedule>('PATCH', `${SCRUBS}${old.id}`, timingOf(frequency)));
    out.result(schedule, () => printScrubs(out, [schedule]));
  };
}
