// The alerts that follow from what is known of each copy, and not from a failed run.
import { formatBytes } from '../../common/human.js';
import { moment } from '../../common/local-time.js';
import { type Phrase, phrase } from '../../common/phrase.js';
import { alertKey } from '../alerts/keys.js';
import type { Alerts, BuiltInAlert, Verdict } from '../alerts/types.js';
import { hasRoomAgain } from '../health/alerts/fullness.js';
import { SYNC } from '../scheduling/frequency.js';
import type { Timetable } from '../scheduling/timetable.js';
import { nowInSeconds } from '../scheduling/zone.js';
import { dataOf, RETRY, titleOf } from '../snapshots/reporting/alerts.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { ReplicationTask } from '../snapshots/types.js';

export const VERIFY_ACTION = '__verify_copy';

const DAY = 86_400;

type Finding = Omit<BuiltInAlert, 'key' | 'data'> | Verdict;

interface CopyAlertsDeps {
  readonly registry: TaskRegistry;
  readonly timetable: Timetable;
  readonly alerts: Alerts;
  readonly warnPercent: () => number;
  /** Whether the task's alert for a missed schedule is up, which says the same as one for a copy that is behind. */
  readonly isOverdue: (task: ReplicationTask) => boolean;
}

function at(seconds: number): Phrase {
  return moment(new Date(seconds * 1000));
}

/** When a snapshot that has waited since then has waited too long. */
function lagDeadline({ definition, status }: ReplicationTask, since: number, timetable: Timetable): number {
  const { max_lag: limit = null, frequency, removable } = definition;
  if (limit !== null) return limit === 0 ? Infinity : since + limit;
  // A first copy may take days.
  if (status.state === 'running' && status.last_success === null && status.failures === 0) return Infinity;
  if (frequency === 'manual') return since + 30 * DAY;
  return Math.max(
    since + (removable ? 7 : 1) * DAY,
    frequency === SYNC ? 0 : timetable.deadline(frequency, since),
  );
}

function judgeLag(task: ReplicationTask, { timetable, isOverdue }: CopyAlertsDeps): Finding {
  const { behind_since: since, away_since: away, last_snapshot_at: newest, last_error: error } = task.status;
  const [now, maxAge] = [nowInSeconds(), task.definition.max_age ?? Infinity];
  const isBehind = since && now > lagDeadline(task, since, timetable);
  const isOld = now > (newest ?? task.status.scheduled_since) + maxAge;
  // With snapshots still waiting, it is within a limit that was raised, which is no recovery.
  if (!isBehind && !isOld) return since ? 'forget' : 'clear';
  if (isOverdue(task)) return 'keep';
  return {
    severity: 'PROBLEM',
    message: phrase`${titleOf(task)}: the copy is too far behind`,
    recovery: phrase`${titleOf(task)}: the copy has caught up`,
    details: [
      newest === null
        ? phrase`The copy has no snapshot yet.`
        : phrase`The copy's newest snapshot was taken at ${at(newest)}.`,
      since
        ? phrase`Newer ones have been waiting since ${at(since)}.`
        : phrase`No newer one is known. Check whatever takes the source's snapshots.`,
      ...(away
        ? [
            phrase`The removable disk or host has been away since ${at(away)}. Bring it back, and the task runs.`,
          ]
        : []),
      ...(error === null ? [] : [{ preformatted: error }]),
    ],
    actions: [RETRY],
  };
}

function judgeSpace(task: ReplicationTask, { warnPercent }: CopyAlertsDeps): Finding {
  const [space, limit] = [task.status.target_space, warnPercent()];
  if (limit === 0 || !space) return 'forget';
  if (space.used_percent < limit) return hasRoomAgain(space.used_percent, limit) ? 'clear' : 'keep';
  return {
    severity: 'WARNING',
    message: phrase`${titleOf(task)}: the target is ${space.used_percent}% full`,
    recovery: phrase`${titleOf(task)}: the target has room again`,
    details: [
      phrase`${formatBytes(space.available_bytes)} were free after the last run. Keep fewer snapshots there, or add space.`,
    ],
    magnitude: 100 / Math.max(1, 100 - space.used_percent),
    actions: [RETRY],
  };
}

function judgeVerification(task: ReplicationTask): Finding {
  const { verification } = task.status;
  if (!verification) return 'forget';
  if (verification.last_error === null) return 'clear';
  return {
    severity: 'PROBLEM',
    message: phrase`${titleOf(task)}: the copy failed its verification`,
    recovery: phrase`${titleOf(task)}: the copy passed its verification`,
    details: [
      { preformatted: verification.last_error },
      phrase`If a snapshot cannot be read, look at zpool status on that side. To replace a damaged copy, reset the task and run it.`,
    ],
    actions: [{ label: phrase`Verify it again`, action: VERIFY_ACTION }],
  };
}

const JUDGES = {
  CopyBehindAlert: judgeLag,
  CopySpaceAlert: judgeSpace,
  CopyVerificationAlert: judgeVerification,
};

export async function checkCopies(deps: CopyAlertsDeps): Promise<void> {
  const tasks = deps.registry.ofKind('replication').filter(({ definition }) => definition.enabled);
  const reconciling = Object.entries(JUDGES).map(([family, judge]) => {
    const [current, verdicts] = [[] as BuiltInAlert[], new Map<string, Verdict>()];
    for (const task of tasks) {
      const [key, finding] = [alertKey(family, { task: task.id }), judge(task, deps)];
      if (typeof finding === 'object' && 'severity' in finding)
        current.push({ ...finding, key, data: dataOf(task) });
      else verdicts.set(key, finding);
    }
    return deps.alerts.reconcile(family, current, { absent: ({ key }) => verdicts.get(key) ?? 'forget' });
  });
  await Promise.all(reconciling);
}
