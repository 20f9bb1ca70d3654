import { errorMessage } from '../../common/errors.js';
import { takeSnapshot } from '../../platform/host/zfs/changes.js';
import { isZfsError, localHost } from '../../platform/host/zfs/host.js';
import { COMMENT_PROPERTY, SCHEDULE_PROPERTY } from '../../platform/host/zfs/listing.js';
import type { Timetable } from '../scheduling/timetable.js';
import { nowInSeconds } from '../scheduling/zone.js';
import type { CommandRun, SnapshotCommands } from './commands.js';
import { DEFAULT_OPTIONS } from './options.js';
import { scheduledLabel } from './prune.js';
import { runOnSnapshots } from './pruning/run.js';
import { findLabeled } from './search.js';
import { selectChildren } from './selection.js';
import type { PreserverSettings } from './settings.js';
import type { Outcome, Run, SnapshotSchedule, Worker } from './types.js';
import { isUnchangedSince } from './unchanged.js';

/** So many snapshots of one dataset may share a second, as when several schedules meet at midnight. */
const MAX_PER_SECOND = 100;

type Children = Awaited<ReturnType<typeof selectChildren>>;

/** The snapshot of a run that a restart cut short, if it got so far. */
async function findTaken({ definition, tag }: SnapshotSchedule, run: Run): Promise<string | undefined> {
  const query = { dataset: definition.dataset, recursive: false, label: scheduledLabel(run.startedAt) };
  return (await findLabeled({ ...query, isPrefix: true })).find(({ schedule }) => schedule === tag)?.name;
}

async function take(
  { definition, tag }: SnapshotSchedule,
  children: Children,
  stem: string,
): Promise<string> {
  const root = definition.dataset;
  const properties = { [SCHEDULE_PROPERTY]: tag, [COMMENT_PROPERTY]: 'Automated Snapshot' };
  for (let attempt = 1; ; attempt++) {
    const label = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      await takeSnapshot(localHost, { root, label, properties, ...children });
      return `${root}@${label}`;
    } catch (error) {
      if (!isZfsError(error, 'exists') || attempt === MAX_PER_SECOND) throw error;
    }
  }
}

/** Gives the snapshot, unless there is nothing new for one. What went wrong is added to `failures`. */
async function takeBetweenCommands(
  schedule: SnapshotSchedule,
  recursive: boolean,
  run: Run,
  commands: SnapshotCommands,
  failures: string[],
): Promise<string | undefined> {
  const definition = { ...DEFAULT_OPTIONS, ...schedule.definition };
  const { dataset, before_command, after_command, command_timeout } = definition;
  // A run that is taken up after downtime is named for when it happens.
  const label = scheduledLabel(run.resumed ? nowInSeconds() : run.startedAt);
  const around: CommandRun = {
    task_id: schedule.id,
    dataset,
    snapshot: label,
    username: run.username,
    before_command,
    after_command,
    command_timeout,
  };
  const runCommand = async (step: 'before' | 'after'): Promise<boolean> => {
    const failure = await commands.run(step, around);
    if (failure !== undefined) failures.push(failure);
    return failure === undefined;
  };

  if (run.resumed) {
    await commands.settle(around);
    await runCommand('after');
    const taken = await findTaken(schedule, run);
    if (taken !== undefined) return taken;
    // There may have been nothing to undo.
    failures.length = 0;
  }
  const children = await selectChildren(dataset, recursive, definition.exclude);
  const last = definition.skip_unchanged ? schedule.status.last_snapshot?.split('@')[1] : undefined;
  const isRetry = schedule.status.failures > 0;
  if (last !== undefined && !isRetry && (await isUnchangedSince(last, [dataset, ...children.included])))
    return undefined;
  try {
    const mayGoOn = (await runCommand('before')) || definition.snapshot_if_before_fails;
    return mayGoOn ? await take(schedule, children, label) : undefined;
  } finally {
    await runCommand('after');
  }
}

/** Takes the snapshot, and only then prunes. */
export function snapshotWorker(
  settings: PreserverSettings,
  timetable: Timetable,
  commands: SnapshotCommands,
): Worker<'snapshot'> {
  return async (schedule, run): Promise<Outcome> => {
    const { definition, tag } = schedule;
    const recursive = settings.isRecursive(definition);
    const failures: string[] = [];
    const name = await takeBetweenCommands(schedule, recursive, run, commands, failures).catch(
      (error: unknown) => void failures.unshift(errorMessage(error)),
    );
    if (name === undefined && failures.length > 0)
      return { ok: false, error: failures.join('\n'), retry: true };

    const request = { ...definition, recursive, tag, timeZone: timetable.zone.name };
    const pruning = await runOnSnapshots('prune', request, run.signal).then(
      ({ count, names }) => ({
        notes:
          count > names.length
            ? [`Pruned ${count} old snapshots`]
            : names.map((each) => `Pruning old snapshot: ${each}`),
      }),
      (error: unknown) => ({ pruneError: errorMessage(error) }),
    );
    if (name === undefined)
      return {
        ok: true,
        message: `Nothing was written to ${definition.dataset}, so no snapshot was taken`,
        ...pruning,
      };
    // No retry, which would only add snapshots.
    if (failures.length > 0)
      return { ok: false, error: [...failures, `${name} was taken`].join('\n'), retry: false };
    return {
      ok: true,
      message: `Created snapshot ${name}`,
      snapshot: { name, created: run.startedAt },
      ...pruning,
    };
  };
}
