import { nowInSeconds } from '../../scheduling/zone.js';
import { readLogEnd } from '../outputs.js';
import { logPath, spoolKey } from '../spool.js';
import { overdueAlert } from './alerts.js';
import type { ScheduleDeps, ScheduleRuns } from './runs.js';
import type { JobSchedule } from './types.js';

/** The second run falls due at the deadline itself, and gets this long to start. */
const GRACE_SECONDS = 10;
/** A run that is this near is waited for, or each reboot would raise an alert for a frequent schedule and clear it. */
const NEAR_SECONDS = 15 * 60;

interface Watch {
  /** What the deadline was worked out from. */
  readonly basis: string;
  readonly deadline: number;
  isTold: boolean;
}

/** Notices what no failed job would tell: a run that hangs or waits, or none at all, for twice the period. */
export class ScheduleWatchdog {
  readonly #deps: ScheduleDeps;
  readonly #runs: ScheduleRuns;
  readonly #watches = new WeakMap<JobSchedule, Watch>();

  constructor(deps: ScheduleDeps, runs: ScheduleRuns) {
    this.#deps = deps;
    this.#runs = runs;
  }

  async check(): Promise<void> {
    const { records, alerts, identity, store } = this.#deps;
    // No end of a job is known meanwhile, and the database has an alert of its own.
    if (!store.isUp) return;
    const now = nowInSeconds();
    const overdue = [...records.all()].flatMap((schedule) => {
      const watch = this.#watchOf(schedule);
      return watch && !watch.isTold && now > watch.deadline + GRACE_SECONDS ? [{ schedule, watch }] : [];
    });
    const jobs = overdue.length > 0 ? this.#runs.activeJobs() : undefined;
    for (const { schedule, watch } of overdue) {
      const job = jobs?.get(schedule.id);
      const output = job === undefined ? '' : await readLogEnd(logPath(identity.spool, spoolKey(job)));
      if (records.find(schedule.id) !== schedule || this.#watchOf(schedule) !== watch) continue;
      watch.isTold = true;
      void alerts.raise(overdueAlert(schedule, job, output));
    }
  }

  #watchOf(schedule: JobSchedule): Watch | undefined {
    const { definition, status } = schedule;
    const isRunning = status.state === 'running';
    // Between failing runs, the alert of the last failure stands.
    if (!definition.enabled || (!isRunning && status.failures > 0)) return undefined;
    if (!isRunning && (status.next_run ?? Infinity) < nowInSeconds() + NEAR_SECONDS) return undefined;
    const since = Math.max((isRunning ? status.last_run : status.last_success) ?? 0, status.scheduled_since);
    // Nothing has fallen due since. This spares working out the deadline of each schedule that is well.
    if (!isRunning && (status.last_run ?? 0) <= since) return undefined;
    const { timetable } = this.#deps;
    const basis = `${since} ${timetable.zone.name} ${definition.frequency}`;
    const known = this.#watches.get(schedule);
    if (known?.basis === basis) return known;
    const watch = { basis, deadline: timetable.deadline(definition.frequency, since), isTold: false };
    this.#watches.set(schedule, watch);
    return watch;
  }
}
