import { errorMessage } from '../../common/errors.js';
import { destroySnapshots, takeSnapshot } from '../../platform/host/zfs/changes.js';
import { isZfsError, localHost } from '../../platform/host/zfs/host.js';
import { COMMENT_PROPERTY, listSnapshots, SCHEDULE_PROPERTY } from '../../platform/host/zfs/listing.js';
import type { PreserverSettings } from './settings.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { Run, SnapshotSchedule, Worker } from './types.js';
import { condemned, planPrune, scheduledLabel } from './prune.js';
import { selectChildren } from './selection.js';

/** So many snapshots of one dataset may share a second, as when several schedules meet at midnight. */
const MAX_PER_SECOND = 100;
const MAX_NAMED_IN_NEWS = 20;

async function take({ definition, tag }: SnapshotSchedule, recursive: boolean, run: Run): Promise<string> {
  const root = definition.dataset;
  const stem = scheduledLabel(run.startedAt);
  if (run.resumed) {
    const snapshots = await listSnapshots(localHost, root, { recursive: false });
    const taken = snapshots.find(({ label, schedule }) => schedule === tag && label.startsWith(stem));
    if (taken !== undefined) return taken.name;
  }
  const children = await selectChildren(root, recursive, definition.exclude);
  const properties = { [SCHEDULE_PROPERTY]: tag, [COMMENT_PROPERTY]: 'Automated Snapshot' };
  // A run that is taken up after downtime is named for when it happens.
  const base = run.resumed ? scheduledLabel(Date.now() / 1000) : stem;
  for (let attempt = 1; ; attempt++) {
    const label = attempt === 1 ? base : `${base}-${attempt}`;
    try {
      await takeSnapshot(localHost, { root, label, properties, ...children });
      return `${root}@${label}`;
    } catch (error) {
      if (!isZfsError(error, 'exists') || attempt === MAX_PER_SECOND) throw error;
    }
  }
}

function describePruning(names: readonly string[]): string[] {
  if (names.length > MAX_NAMED_IN_NEWS) return [`Pruned ${names.length} old snapshots`];
  return names.map((name) => `Pruning old snapshot: ${name}`);
}

/** Takes the snapshot, and only then prunes. */
export function snapshotWorker(settings: PreserverSettings, timetable: Timetable): Worker<'snapshot'> {
  return async (schedule, run) => {
    const recursive = settings.isRecursive(schedule.definition);
    const name = await take(schedule, recursive, run);
    const taken = {
      ok: true,
      message: `Created snapshot ${name}`,
      snapshot: { name, created: run.startedAt },
    } as const;
    try {
      const verdicts = await planPrune(
        localHost,
        { ...schedule.definition, recursive, tag: schedule.tag },
        timetable.zone,
      );
      const doomed = run.signal.aborted ? [] : condemned(verdicts);
      return { ...taken, notes: describePruning(await destroySnapshots(localHost, doomed)) };
    } catch (error) {
      return { ...taken, pruneError: errorMessage(error) };
    }
  };
}
