import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { quote } from '../../../common/phrase.js';
import type { SecretBox } from '../../../common/secret-box.js';
import { isOutage } from '../../../platform/store/outage.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import type { Alerts } from '../../alerts/types.js';
import { Scheduler } from '../../scheduling/scheduler.js';
import type { Timetable } from '../../scheduling/timetable.js';
import type { ScheduledRun } from '../../scheduling/types.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import type { HostRecords } from '../host-records.js';
import type { Identity } from '../identity.js';
import { exitCodeOf } from '../model.js';
import { submitOne } from '../submit-one.js';
import type { Dispatcher, Job, JobKind, JobRequest } from '../types.js';
import { failedAlert, notStartedAlert, scheduleAlertKey } from './alerts.js';
import {
  AT_REBOOT,
  type JobSchedule,
  type JobScheduleStatus,
  type RunMetadata,
  SCHEDULE_KIND,
} from './types.js';

/** A run that is later than this was missed, as when the host slept or the database was down. */
const MISSED_AFTER_SECONDS = 60;
const RETRY_MS = 500;

export interface ScheduleDeps {
  readonly records: HostRecords<JobSchedule>;
  readonly timetable: Timetable;
  readonly dispatcher: Dispatcher;
  readonly identity: Identity;
  readonly secretBox: SecretBox;
  readonly store: Store;
  readonly alerts: Alerts;
  readonly log: Logger;
}

type Changes = Partial<JobScheduleStatus>;

/** For the admin who waits for a run by hand. */
interface ByHand {
  readonly resolve: (job: Job) => void;
  readonly reject: (error: unknown) => void;
}

function metadataOf(job: Job): RunMetadata {
  return job.metadata as RunMetadata;
}

/**
 * Starts a job for each due time, and never two. Nothing but the job is stored at the start. The commit that
 * finishes it also moves its schedule on, so after a crash there is either that active job or the new status.
 */
export class ScheduleRuns {
  readonly #deps: ScheduleDeps;
  readonly scheduler: Scheduler<JobSchedule, { byHand: ByHand }>;
  /** For each run under way, what its job's end calls. */
  readonly #onEnd = new Map<JobSchedule, () => void>();
  /** On the monotonic clock, so that setting the other makes no downtime. */
  #startedAt = 0;

  constructor(deps: ScheduleDeps) {
    this.#deps = deps;
    this.scheduler = new Scheduler(
      {
        username: 'scheduler',
        all: () => deps.records.all(),
        nameOf: (schedule) => schedule.definition.name,
        setStatus: (schedule, changes) => Promise.resolve(this.#setStatus(schedule, changes)),
        run: (schedule, run) => this.#run(schedule, run),
      },
      deps.timetable,
    );
    deps.dispatcher.defineKind(SCHEDULE_KIND, this.#hooks());
  }

  /** Call it once the schedules and the active jobs are loaded, and before any job moves on. */
  start(): void {
    const jobs = this.activeJobs();
    this.#startedAt = performance.now();
    for (const schedule of this.#deps.records.all()) {
      const job = jobs.get(schedule.id);
      const since = job && Math.floor(job.createdAt / 1000);
      const changes: Changes =
        since === undefined
          ? { next_run: this.#bootRun(schedule) ?? schedule.status.next_run }
          : {
              state: 'running',
              last_run: since,
              next_run: this.#deps.timetable.next(schedule.definition, since),
            };
      schedule.status = { ...schedule.status, ...changes };
    }
    this.scheduler.start();
  }

  /** By the id of their schedule. */
  activeJobs(): Map<number, Job> {
    const jobs = this.#deps.dispatcher.active().filter(({ kind }) => kind === SCHEDULE_KIND);
    return new Map(jobs.map((job) => [metadataOf(job).schedule_id, job]));
  }

  runNow(schedule: JobSchedule, username: string): Promise<Job> {
    return new Promise((resolve, reject) => {
      this.scheduler.runNow(schedule, username, { byHand: { resolve, reject } }).catch(reject);
    });
  }

  /** For a schedule that was deleted. */
  abandon(schedule: JobSchedule): void {
    this.scheduler.abandon(schedule);
    this.#onEnd.get(schedule)?.();
  }

  #setStatus(schedule: JobSchedule, { state = schedule.status.state, ...changes }: Changes): void {
    const isStart = state === 'running' && schedule.status.state !== 'running';
    schedule.status = { ...schedule.status, ...changes, state };
    if (isStart || Object.keys(changes).length === 0) return;
    // The scheduler moves `scheduled_since` when the clock was wrong, and then so were the due times.
    this.#deps.records.setStatus(
      schedule,
      'scheduled_since' in changes ? { ...changes, last_due: null } : changes,
    );
  }

  async #run(schedule: JobSchedule, run: ScheduledRun & { byHand?: ByHand }): Promise<Changes> {
    const ended = new Promise<void>((resolve) => this.#onEnd.set(schedule, resolve));
    try {
      if (!run.resumed && !(await this.#submit(schedule, run)))
        return {
          state: 'idle',
          next_run: schedule.status.next_run,
          last_run: run.startedAt,
          last_skipped: run.dueAt,
        };
      await ended;
      return { state: 'idle' };
    } catch (error) {
      run.byHand?.reject(error);
      return run.byHand || run.signal.aborted
        ? { state: 'idle' }
        : this.#notStarted(schedule, run, error as Error);
    } finally {
      this.#onEnd.delete(schedule);
    }
  }

  /** False if the run is skipped. It waits out an outage of the store. */
  async #submit(schedule: JobSchedule, run: ScheduledRun & { byHand?: ByHand }): Promise<boolean> {
    while (!this.#isSkipped(schedule, run.dueAt)) {
      run.signal.throwIfAborted();
      try {
        const job = await submitOne(this.#deps.dispatcher, this.#requestFor(schedule, run));
        schedule.status = { ...schedule.status, last_run: Math.floor(job.createdAt / 1000) };
        run.byHand?.resolve(job);
        return true;
      } catch (error) {
        if (!isOutage(error)) throw error;
        run.byHand?.reject(error);
        if (await this.#wasCommitted(schedule, run.signal)) return true;
        if (run.byHand) throw error;
      }
    }
    return false;
  }

  /** A commit that an outage cut off may have happened, and its job may even have finished since. */
  async #wasCommitted(schedule: JobSchedule, signal: AbortSignal): Promise<boolean> {
    const { store, dispatcher } = this.#deps;
    const before = schedule.status.last_job?.id;
    for (;;) {
      await sleep(RETRY_MS, undefined, { signal });
      await store.whenUp();
      try {
        await dispatcher.load();
        return schedule.status.last_job?.id !== before || this.activeJobs().has(schedule.id);
      } catch {
        // The store is down again.
      }
    }
  }

  #isSkipped({ definition, status }: JobSchedule, dueAt: number | null): boolean {
    if (dueAt === null || definition.frequency === AT_REBOOT) return false;
    if (!definition.enabled || dueAt <= (status.last_due ?? -Infinity)) return true;
    const last = status.last_job;
    // A run that waited for the one before it is late only from the end of that.
    const lateBy =
      Date.now() / 1000 - Math.max(dueAt, last && last.outcome !== 'interrupted' ? last.finished_at : 0);
    const upFor = (performance.now() - this.#startedAt) / 1000;
    return definition.missed === 'skip' && lateBy > Math.min(upFor, MISSED_AFTER_SECONDS);
  }

  #requestFor({ id, definition, secrets }: JobSchedule, { dueAt, username }: ScheduledRun): JobRequest {
    const { identity, secretBox } = this.#deps;
    const isBootRun = definition.frequency === AT_REBOOT && dueAt !== null;
    return {
      processId: definition.name,
      commands: definition.commands,
      username,
      queue: definition.queue ?? undefined,
      kind: SCHEDULE_KIND,
      metadata: {
        schedule_id: id,
        due_at: dueAt,
        ...(isBootRun && { boot_id: identity.bootId }),
      } satisfies RunMetadata,
      options: definition.options,
      secrets: secrets === null ? undefined : secretBox.decrypt(secrets),
    };
  }

  #notStarted(schedule: JobSchedule, { startedAt }: ScheduledRun, error: Error): Changes {
    const { next_run, failures } = schedule.status;
    this.#deps.log.warn(
      `The scheduled job ${quote(schedule.definition.name)} could not start: ${error.message}`,
    );
    void this.#deps.alerts.raise(notStartedAlert(schedule, error, startedAt));
    return {
      state: 'idle',
      next_run,
      last_run: startedAt,
      failures: failures + 1,
      last_error: error.message,
    };
  }

  #hooks(): JobKind {
    const { records, alerts } = this.#deps;
    const scheduleOf = (job: Job): JobSchedule | undefined => records.find(metadataOf(job).schedule_id);
    return {
      alertOnFailure: false,
      retry: (job, username) => this.runNow(records.get(metadataOf(job).schedule_id), username),
      onSubmit: (tx, job) => {
        const schedule = scheduleOf(job);
        if (schedule !== undefined) records.publish(tx, schedule);
      },
      onFinish: async (tx, job, output) => {
        const schedule = scheduleOf(job);
        if (schedule !== undefined) await this.#storeEnd(tx, schedule, job, output);
      },
      afterFinish: (job) => {
        const schedule = scheduleOf(job);
        if (schedule === undefined) return;
        schedule.status = { ...schedule.status, ...this.#statusAfter(schedule, job) };
        // An overdue alert may have been on its way beside the commit.
        if (job.outcome === 'succeeded') void alerts.clear(scheduleAlertKey(schedule));
        this.#onEnd.get(schedule)?.();
      },
    };
  }

  async #storeEnd(tx: Transaction, schedule: JobSchedule, job: Job, output: string): Promise<void> {
    const { records, alerts } = this.#deps;
    await records.storeStatus(tx, schedule, { ...this.#statusAfter(schedule, job), state: 'idle' });
    if (job.outcome === 'succeeded') await alerts.within(tx).clear(scheduleAlertKey(schedule));
    else if (job.outcome !== 'killed') await alerts.within(tx).raise(failedAlert(schedule, job, output));
  }

  #statusAfter(schedule: JobSchedule, job: Job): Changes {
    const { definition, status } = schedule;
    const { due_at: dueAt, boot_id: bootId = status.boot_id } = metadataOf(job);
    const [outcome, began, ended] = [
      job.outcome ?? 'interrupted',
      Math.floor(job.createdAt / 1000),
      (job.finishedAt ?? 0) / 1000,
    ];
    const next = (after: number): number | null =>
      this.#deps.timetable.next(definition, Math.max(Math.floor(after), status.scheduled_since));
    const following = next(began);
    // The end of an interrupted job is only when it was noticed, so what fell due before that was missed.
    const overlapped = following !== null && following <= ended && outcome !== 'interrupted';
    const skips = overlapped && definition.overlap === 'skip';
    return {
      next_run: this.#bootRun(schedule, bootId) ?? (skips ? next(ended) : following),
      last_run: began,
      last_due: dueAt ?? status.last_due,
      last_job: {
        id: job.id,
        outcome,
        exit_code: exitCodeOf(job) ?? null,
        started_at: job.startedAt && job.startedAt / 1000,
        finished_at: ended,
      },
      last_error: null,
      boot_id: bootId,
      ...(skips && { last_skipped: following }),
      ...(outcome === 'succeeded' && { last_success: Math.floor(ended), failures: 0 }),
      ...(outcome !== 'succeeded' && outcome !== 'killed' && { failures: status.failures + 1 }),
    };
  }

  /** Now, if this boot still needs its `@reboot` run. */
  #bootRun({ definition, status }: JobSchedule, handledBoot = status.boot_id): number | undefined {
    const { identity } = this.#deps;
    const isDue =
      definition.frequency === AT_REBOOT &&
      definition.enabled &&
      identity.knowsBoot &&
      !identity.isThisBoot(handledBoot);
    return isDue ? nowInSeconds() : undefined;
  }
}
