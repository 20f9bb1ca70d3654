import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Button, Paragraph } from '../../alerts/types.js';
import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { describeSource, describeTarget } from '../describe-target.js';
import type { Obstacle, Outcome, Repair, Task } from '../types.js';

export const RETRY_ACTION = '__retry_preserver_task';
export const REPAIR_ACTIONS: Readonly<Record<Repair, `__${string}`>> = {
  roll_back: '__roll_back_copy',
  set_aside: '__set_copy_aside',
};

export const OVERDUE_FAMILY = 'ScheduleOverdueAlert';
export const SPACE_FAMILY = 'SnapshotSpaceAlert';

const FAILURE_FAMILIES = {
  snapshot: 'SnapshotFailedAlert',
  scrub: 'ScrubFailedAlert',
  replication: 'ReplicationFailedAlert',
} as const;

export const RETRY: Button = { label: phrase`Run it now`, action: RETRY_ACTION };

export function failureKey(task: Task): string {
  return alertKey(FAILURE_FAMILIES[task.kind], { task: task.id });
}

export function pruneKey(task: Task): string {
  return alertKey('PruneFailedAlert', { task: task.id });
}

export function titleOf(task: Task): Phrase {
  const { dataset } = task.definition;
  if (task.kind === 'snapshot') return phrase`Snapshots of ${dataset}`;
  if (task.kind === 'scrub') return phrase`Scrub of ${dataset}`;
  return phrase`Replication of ${describeSource(task.definition)} to ${describeTarget(task.definition)}`;
}

export function dataOf(task: Task): Record<string, unknown> {
  return { task_id: task.id, kind: task.kind, dataset: task.definition.dataset };
}

function remedyFor(obstacle: Obstacle): { details: Paragraph[]; actions: Button[] } {
  if (obstacle.reason !== 'conflict') {
    const advice =
      obstacle.reason === 'host_key'
        ? phrase`Another machine may be posing as the target. If its host key was changed on purpose, put the new fingerprint in the task's fingerprint field.`
        : phrase`Enable the encryption feature on the target pool, reset a copy that was sent in the clear, exclude the dataset, or set send_decrypted on the task to send it in the clear.`;
    return { details: [advice], actions: [] };
  }
  const unharmed = phrase`Nothing on the target was overwritten.`;
  const setAside = { label: phrase`Set it aside and send everything`, action: REPAIR_ACTIONS.set_aside };
  const asideAdvice = phrase`Setting it aside renames the dataset on the target, which may move its mount point, and sends a new copy in full. You can also give the task another target.`;
  const oneByOne =
    obstacle.conflicts.length > 1
      ? [
          phrase`Each button repairs every dataset that it can. To choose for each one, open the task's details, or add --only to deckhand replicate --repair.`,
        ]
      : [];
  if (obstacle.conflicts.every(({ reason }) => reason === 'unrelated'))
    return { details: [unharmed, asideAdvice, ...oneByOne], actions: [setAside] };
  return {
    details: [
      unharmed,
      phrase`Rolling back destroys these snapshots and changes on the target, and goes on from the newest snapshot in common. Save what you need of them first.`,
      asideAdvice,
      ...oneByOne,
    ],
    actions: [{ label: phrase`Roll the target back`, action: REPAIR_ACTIONS.roll_back }, setAside],
  };
}

export function failureAlert(task: Task, { error, obstacle, goesOn }: Outcome & { ok: false }): BuiltInAlert {
  const remedy = obstacle && remedyFor(obstacle);
  return {
    key: failureKey(task),
    severity: 'PROBLEM',
    recovery: phrase`${titleOf(task)}: the last run succeeded`,
    // A dismissed alert comes back when more datasets are left behind.
    magnitude: obstacle?.reason === 'conflict' ? obstacle.conflicts.length : undefined,
    message: obstacle
      ? goesOn
        ? phrase`${titleOf(task)}: some datasets are left behind until you step in`
        : phrase`${titleOf(task)}: stopped until you step in`
      : phrase`${titleOf(task)}: the last run failed`,
    details: [{ preformatted: error }, ...(remedy?.details ?? [])],
    actions: [RETRY, ...(remedy?.actions ?? [])],
    data: dataOf(task),
    cause: obstacle?.reason ?? 'failed',
  };
}

export function pruneAlert(task: Task, error: string): BuiltInAlert {
  return {
    key: pruneKey(task),
    severity: 'WARNING',
    message: phrase`${titleOf(task)}: old snapshots could not be pruned`,
    recovery: phrase`${titleOf(task)}: old snapshots are pruned again`,
    details: [{ preformatted: error }],
    actions: [RETRY],
    data: dataOf(task),
  };
}

export function overdueAlert(task: Task): BuiltInAlert {
  const { last_success: success, last_error: error } = task.status;
  return {
    key: alertKey(OVERDUE_FAMILY, { task: task.id }),
    severity: 'PROBLEM',
    message: phrase`${titleOf(task)}: no success in twice the period`,
    recovery: phrase`${titleOf(task)}: the last run succeeded`,
    details: [
      success === null
        ? phrase`It has never succeeded.`
        : phrase`It last succeeded at ${moment(new Date(success * 1000))}.`,
      ...(error === null ? [] : [{ preformatted: error }]),
    ],
    actions: [RETRY],
    data: { ...dataOf(task), last_success: success },
  };
}

export function spaceAlert(pool: string, percent: number): BuiltInAlert {
  return {
    key: alertKey(SPACE_FAMILY, { pool }),
    severity: 'WARNING',
    message: phrase`Pool ${pool}, which has scheduled snapshots, is at least ${percent}% full`,
    details: [phrase`Snapshots hold on to deleted data. Keep fewer of them, or add space.`],
    data: { pool },
  };
}
