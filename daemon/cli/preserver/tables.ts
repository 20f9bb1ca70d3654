import { formatAge, formatDuration } from '../../common/human.js';
import { RULES } from '../../features/snapshots/retention.js';
import { type Cell, type Output, paint } from '../output.js';
import type { ReplicationTask, ScrubSchedule, SnapshotSchedule, Task } from './tasks.js';

/** As `--keep` takes it. */
function describeRetention(retention: ReplicationTask['target_retention']): string {
  if (typeof retention === 'string') return retention;
  return RULES.flatMap((rule) => (retention[rule] ? `${rule}=${retention[rule]}` : [])).join(',');
}

function remotePrefix({ host, user }: ReplicationTask): string {
  return host === null ? '' : `${user}@${host.includes(':') ? `[${host}]` : host}:`;
}

/** As `replicate add` takes it. */
export function describeCopy(task: ReplicationTask): string {
  return (task.direction === 'pull' ? '' : remotePrefix(task)) + task.copy;
}

function stateOf(task: Task): Cell {
  if (task.state === 'running') {
    return paint(
      'cyan',
      'progress' in task && task.progress ? `running ${task.progress.percent}%` : 'running',
    );
  }
  if (task.last_error !== null) {
    const word = task.state === 'stopped' ? 'stopped' : task.failures > 0 ? 'failed' : 'not pruned';
    return paint('red', `${word}: ${task.last_error.split('\n', 1)[0]}`);
  }
  if (!task.enabled) return paint('dim', 'off');
  if ('away_since' in task && task.away_since !== null) return paint('dim', 'away');
  return task.last_success === null ? paint('dim', 'not run yet') : paint('green', 'ok');
}

function statusCells(task: Task): Cell[] {
  const wait = (task.next_run ?? 0) - Date.now() / 1000;
  const next = task.next_run === null ? '-' : wait > 0 ? `in ${formatDuration(wait)}` : 'now';
  return [formatAge(task.last_snapshot_at ?? task.last_success), next, stateOf(task)];
}

export function printSchedules(out: Output, schedules: readonly SnapshotSchedule[]): void {
  out.table(
    ['ID', 'SNAPSHOTS OF', 'WHEN', 'KEEP', 'NEWEST', 'NEXT', 'STATE'],
    schedules.map((task) => [
      task.id,
      task.dataset,
      task.frequency,
      describeRetention(task.retention),
      ...statusCells(task),
    ]),
  );
}

export function printScrubs(out: Output, schedules: readonly ScrubSchedule[]): void {
  out.table(
    ['ID', 'SCRUB OF', 'WHEN', 'LAST', 'NEXT', 'STATE'],
    schedules.map((task) => [task.id, task.pool, task.frequency, ...statusCells(task)]),
  );
}

export function printReplications(out: Output, tasks: readonly ReplicationTask[]): void {
  out.table(
    ['ID', 'REPLICATION OF', 'TO', 'WHEN', 'KEEP', 'NEWEST', 'NEXT', 'STATE'],
    tasks.map((task) => [
      task.id,
      (task.direction === 'pull' ? remotePrefix(task) : '') + task.dataset,
      describeCopy(task),
      task.frequency,
      describeRetention(task.target_retention),
      ...statusCells(task),
    ]),
  );
}
