import type { Alerts } from '../../alerts/types.js';
import { phrase } from '../../../common/phrase.js';
import { hasRoomAgain } from '../../health/alerts/fullness.js';
import type { SystemState } from '../../health/types.js';
import { poolOf } from '../../../platform/host/zfs/names.js';
import type { PreserverSettings } from '../settings.js';
import { overlaps } from '../selection.js';
import type { TaskRegistry } from '../tasks/registry.js';
import type { Timetable } from '../../scheduling/timetable.js';
import { SYNC } from '../../scheduling/frequency.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import type { Task } from '../types.js';
import { OVERDUE_FAMILY, overdueAlert, SPACE_FAMILY, spaceAlert } from './alerts.js';
import type { TaskReporter } from './task-reporter.js';

/** The run that makes up for downtime gets this long, so that a restart raises no alert that it then clears. */
const GRACE_SECONDS = 60;

/** Notices what no failed run would tell: schedules that have gone quiet, and pools that fill up. */
export class Watchdog {
  readonly #registry: TaskRegistry;
  readonly #timetable: Timetable;
  readonly #settings: PreserverSettings;
  readonly #alerts: Alerts;
  readonly #reporter: TaskReporter;
  #overdue = new Set<Task>();
  #fullPools = new Set<string>();

  constructor(
    registry: TaskRegistry,
    timetable: Timetable,
    settings: PreserverSettings,
    alerts: Alerts,
    reporter: TaskReporter,
  ) {
    this.#registry = registry;
    this.#timetable = timetable;
    this.#settings = settings;
    this.#alerts = alerts;
    this.#reporter = reporter;
  }

  isOverdue(task: Task): boolean {
    return this.#overdue.has(task);
  }

  async checkSchedules(): Promise<void> {
    const before = this.#overdue;
    const now = nowInSeconds();
    const isCatchingUp = (task: Task): boolean => {
      const { state, failures, last_run: lastRun } = task.status;
      return (
        !before.has(task) && state === 'running' && failures === 0 && now - (lastRun ?? 0) < GRACE_SECONDS
      );
    };
    const overdue = this.#registry
      .all()
      .filter((task) => now > this.#deadlineOf(task) && !isCatchingUp(task));
    this.#overdue = new Set(overdue);
    await this.#alerts.reconcile(OVERDUE_FAMILY, overdue.map(overdueAlert), {
      absent: ({ data }) => {
        const task = this.#registry.get(Number(data.task_id));
        if (!task?.definition.enabled) return 'forget';
        const { last_success: success, failures, state } = task.status;
        // The alert of an earlier release does not say when the last success was.
        if ('last_success' in data ? success !== data.last_success : failures === 0 && state !== 'running')
          return 'clear';
        return now > this.#deadlineOf(task) ? 'keep' : 'forget';
      },
    });
    for (const { kind, definition } of overdue.filter((task) => !before.has(task))) {
      const message = `WARNING: No ${kind} of ${definition.dataset} has succeeded in twice its period`;
      await this.#reporter.tell(kind, definition.dataset, message, 'warning');
    }
  }

  async checkSpace(state: SystemState): Promise<void> {
    const pools = state.zfs === 'answering' ? state.pools : [];
    const before = this.#fullPools;
    const { warnPercent } = this.#settings.values;
    const schedules = this.#registry.ofKind('snapshot').filter(({ definition }) => definition.enabled);
    const watched = new Set(schedules.map(({ definition }) => poolOf(definition.dataset)));
    const full = pools
      .filter(
        ({ name, used_percent: used }) => watched.has(name) && warnPercent > 0 && (used ?? 0) >= warnPercent,
      )
      .map(({ name }) => name);
    const hasRoom = (name: string): boolean =>
      pools.some(
        (pool) =>
          pool.name === name &&
          pool.details_error === '' &&
          hasRoomAgain(pool.used_percent ?? 100, warnPercent),
      );
    this.#fullPools = new Set([...full, ...[...before].filter((name) => !hasRoom(name))]);
    await this.#alerts.reconcile(
      SPACE_FAMILY,
      full.map((pool) => spaceAlert(pool, warnPercent)),
      {
        absent({ data }) {
          const name = String(data.pool);
          if (warnPercent === 0 || !watched.has(name)) return 'forget';
          const pool = pools.find((each) => each.name === name);
          const isUnread =
            state.zfs === 'unresponsive' || state.missing_pools.some((each) => each.name === name);
          if (pool === undefined) return isUnread ? 'keep' : 'forget';
          return hasRoom(name) ? phrase`Pool ${name} is down to ${pool.used_percent ?? 0}% full` : 'keep';
        },
      },
    );
    for (const pool of full.filter((name) => !before.has(name))) {
      await this.#reporter.tell(
        'snapshot',
        pool,
        `WARNING: Pool ${pool} is at least ${warnPercent}% full`,
        'warning',
      );
    }
  }

  /** A replication that follows snapshots has the period of the schedules that make them. */
  #deadlineOf(task: Task): number {
    const { definition, status } = task;
    const { removable, direction } = task.kind === 'replication' ? task.definition : {};
    // How long a removable target may stay away is a matter of `max_lag`.
    if (!definition.enabled || removable) return Infinity;
    const since = Math.max(status.last_success ?? 0, status.scheduled_since);
    if (definition.frequency !== SYNC) return this.#timetable.deadline(definition.frequency, since);
    if (direction === 'pull') return Infinity;
    const deadlines = this.#registry
      .ofKind('snapshot')
      .filter(
        (feeder) => feeder.definition.enabled && overlaps(feeder.definition.dataset, definition.dataset),
      )
      .map((feeder) =>
        this.#timetable.deadline(feeder.definition.frequency, Math.max(since, feeder.status.scheduled_since)),
      );
    return Math.min(...deadlines);
  }
}
