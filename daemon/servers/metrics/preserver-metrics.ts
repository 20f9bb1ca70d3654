import type { Task, TaskKind } from '../../features/snapshots/types.js';
import { type Labels, type Metric, metric, type Sample } from './exposition.js';

/** `now` is in seconds since 1970. A disabled task has no series, so that it sets off no rule. */
export function preserverMetrics(tasks: readonly Task[], now: number): Metric[] {
  const enabled = tasks.filter((task) => task.definition.enabled);
  // A task that has never delivered must grow old too, or the worst failure would be the one to go unseen.
  const ages = (kind: TaskKind): Sample[] =>
    enabled
      .filter((task) => task.kind === kind)
      .map((task) => [
        Math.max(0, now - (task.status.last_snapshot_at ?? task.status.scheduled_since)),
        labelsOf(task),
      ]);
  const perTask = (read: (task: Task) => Sample[0]): Sample[] =>
    enabled.map((task) => [
      read(task),
      { task: String(task.id), kind: task.kind, dataset: task.definition.dataset },
    ]);

  return [
    metric('snapshot_age_seconds', "Age of a schedule's newest snapshot.", ages('snapshot')),
    metric('replication_age_seconds', 'Age of the newest snapshot on the target.', ages('replication')),
    metric(
      'task_failures',
      'Failed runs in a row of a snapshot, scrub or replication task.',
      perTask(({ status }) => status.failures),
    ),
    metric(
      'task_stopped',
      'Whether the task waits for a person.',
      perTask(({ status }) => status.state === 'stopped'),
    ),
    metric(
      'task_last_success_timestamp_seconds',
      'When the task last succeeded.',
      perTask(({ status }) => status.last_success),
    ),
  ];
}

function labelsOf(task: Task): Labels {
  const labels = { task: String(task.id), dataset: task.definition.dataset };
  if (task.kind !== 'replication') return labels;
  const { ssh, copy, direction } = task.definition;
  if (ssh && direction === 'pull')
    return { ...labels, dataset: `${ssh.host}:${labels.dataset}`, target: copy };
  return { ...labels, target: ssh ? `${ssh.host}:${copy}` : copy };
}
