import { poolOf } from '../../platform/host/zfs/names.js';
import { describeDatasets } from '../snapshots/catalog.js';
import type { ReplicationTask, ScrubSchedule, SnapshotSchedule } from '../snapshots/types.js';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { ReplicationRequest } from './define.js';
import type { Preserver } from './preserver.js';

const SNAPSHOTS = { frequency: 'hourly', retention: { hourly: 24, daily: 14, weekly: 8, monthly: 12 } };
const SCRUBS = { frequency: 'monthly@01@03' };
/** Longer than the source's, so that the copy outlasts a mistake that is noticed late. */
export const COPY_RETENTION = { hourly: 24, daily: 30, weekly: 8, monthly: 24 };

export interface Protection {
  readonly schedule: SnapshotSchedule;
  readonly scrub: ScrubSchedule;
  readonly copy: ReplicationTask | undefined;
}

/** Adds whatever a dataset lacks of snapshots, a scrub and a copy, and starts a snapshot. What exists stays as it is. */
export async function protect(
  { tasks, schedules, replications, scheduler, settings }: Preserver,
  dataset: string,
  request: ReplicationRequest | undefined,
  username: string,
): Promise<Protection> {
  const found = (await describeDatasets(tasks.all(), settings)).find(({ name }) => name === dataset);
  if (found === undefined) throw new Refusal('notFound', phrase`There is no dataset ${dataset}`);
  if (found.is_copy)
    throw new Refusal(
      'conflict',
      phrase`${dataset} is a copy, and a snapshot of its own would stop its replication`,
    );

  // First, since it is the likeliest to be refused, and then nothing has changed.
  const isAsked = ({ definition: { dataset: source, target, ssh } }: ReplicationTask): boolean =>
    source === dataset && target === request?.target && (ssh?.host ?? null) === request.host;
  const copy = request && (tasks.ofKind('replication').find(isAsked) ?? (await replications.create(request)));
  const schedule =
    tasks.ofKind('snapshot').find(({ id }) => found.schedule_ids.includes(id)) ??
    (await schedules.setMain('snapshot', dataset, (old) => ({
      ...SNAPSHOTS,
      dataset,
      recursive: true,
      exclude: [],
      ...old,
      ...(old?.frequency === 'manual' && { frequency: SNAPSHOTS.frequency }),
      enabled: true,
    })));
  const pool = poolOf(dataset);
  const scrub = await schedules.setMain('scrub', pool, (old) => ({
    ...SCRUBS,
    dataset: pool,
    ...old,
    enabled: true,
  }));
  if (schedule.status.state === 'idle') await scheduler.runTask(schedule, username);
  return { schedule, scrub, copy };
}
