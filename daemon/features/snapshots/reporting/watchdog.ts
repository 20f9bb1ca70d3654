import type { Alerts } from '../../alerts/types.js';
import type { Pool } from '../../health/types.js';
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
    await this.#alerts.reconcile(OVERDUE_FAMILY, overdue.map(overdueAlert));
    for (const { kind, definition } of overdue.filter((task) => !before.has(task))) {
      const message = `WARNING: No ${kind} of ${definition.dataset} has succeeded in twice its period`;
      await this.#reporter.tell(kind, definition.dataset, message, 'warning');
    }
  }

  async checkSpace(pools: readonly Pool[]): Promise<void> {
    const before = this.#fullPools;
    const { warnPercent } = this.#settings.values;
    const schedules = this.#registry.ofKind('snapshot').filter(({ definition }) => definition.enabled);
    const watched = new Set(schedules.map(({ definition }) => poolOf(definition.dataset)));
    const full = pools
      .filter(
        ({ name, capacity_percent: used }) =>
          watched.has(name) && warnPercent > 0 && (used ?? 0) >= warnPercent,
      )
      .map(({ name }) => name);
    this.#fullPools = new Set(full);
    await this.#alerts.reconcile(
      SPACE_FAMILY,
      full.map((pool) => spaceAlert(pool, warnPercent)),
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
  #deadlineOf({ definition, status }: Task): number {
    if (!definition.enabled) return Infinity;
    const since = Math.max(status.last_success ?? 0, status.scheduled_since);
    if (definition.frequency !== SYNC) return this.#timetable.deadline(definition.frequency, since);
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
