import { nowInSeconds } from '../../scheduling/zone.js';
import type { Outcome, Task, TaskStatus } from '../types.js';
import type { Timetable } from '../../scheduling/timetable.js';

const MAX_RETRY_SECONDS = 3600;

export function firstStatus(definition: Task['definition'], timetable: Timetable): TaskStatus {
  const now = nowInSeconds();
  return {
    state: 'idle',
    next_run: timetable.next(definition, now),
    last_run: null,
    last_success: null,
    last_error: null,
    failures: 0,
    obstacle: null,
    last_snapshot: null,
    last_snapshot_at: null,
    scheduled_since: now,
  };
}

/** An edit may have removed an obstacle, so it also puts a stopped task back on its schedule. */
export function statusAfterEdit(
  task: Task,
  edited: Task['definition'],
  timetable: Timetable,
): Partial<TaskStatus> {
  const now = nowInSeconds();
  const isStopped = task.status.state === 'stopped';
  const isRetimed =
    edited.frequency !== task.definition.frequency || edited.enabled !== task.definition.enabled;
  return {
    ...(isStopped && { state: 'idle' }),
    ...((isStopped || isRetimed) && { next_run: timetable.next(edited, now) }),
    ...(isRetimed && { scheduled_since: now }),
  };
}

/** What a run's outcome makes of its task. The wait before a retry doubles with each failure in a row. */
export function statusAfter(
  { kind, definition, status }: Task,
  outcome: Outcome,
  timetable: Timetable,
  firstRetrySeconds: number,
): Partial<TaskStatus> {
  const now = nowInSeconds();
  const scheduled = timetable.next(definition, now);
  if (outcome.ok) {
    const { snapshot } = outcome;
    return {
      ...outcome.status,
      state: 'idle',
      // A scrub that outlasts its period must not be followed by another at once.
      next_run: kind === 'scrub' ? scheduled : status.next_run,
      last_success: now,
      last_error: outcome.pruneError ?? null,
      failures: 0,
      obstacle: null,
      ...(snapshot && { last_snapshot: snapshot.name, last_snapshot_at: snapshot.created }),
    };
  }
  if (outcome.isAway) return { ...outcome.status, state: 'idle', next_run: scheduled };
  const failure = {
    ...outcome.status,
    ...(outcome.snapshot && {
      last_snapshot: outcome.snapshot.name,
      last_snapshot_at: outcome.snapshot.created,
    }),
    last_error: outcome.error,
    failures: status.failures + 1,
    obstacle: outcome.obstacle ?? null,
  };
  if (outcome.obstacle && !outcome.goesOn) return { ...failure, state: 'stopped', next_run: null };
  // Snapshots that came during the run are not put off by a dataset that waits for a person.
  if (outcome.goesOn && !outcome.retry) return { ...failure, state: 'idle' };
  const retryAt = now + Math.min(MAX_RETRY_SECONDS, firstRetrySeconds * 2 ** status.failures);
  const isRetried = outcome.retry && definition.enabled;
  return {
    ...failure,
    state: 'idle',
    next_run: isRetried ? Math.min(retryAt, scheduled ?? Infinity) : scheduled,
  };
}
