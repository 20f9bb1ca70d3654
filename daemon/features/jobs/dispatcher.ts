import type { Logger } from 'pino';
import type { SecretBox } from '../../common/secret-box.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import { isOutage } from '../../platform/store/outage.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import { type ActiveJob, ActiveJobs } from './dispatch/active-jobs.js';
import { BatchTimer } from './dispatch/batch-timer.js';
import { JobBatch } from './dispatch/job-batch.js';
import { logChange } from './dispatch/job-log.js';
import { JobWriter } from './dispatch/job-writer.js';
import { LiveOutput } from './dispatch/live-output.js';
import { RunnerLink, type RunnerSettings } from './dispatch/runner-link.js';
import { SubmitQueue } from './dispatch/submit-queue.js';
import { advanced, finished, started } from './dispatch/transitions.js';
import type { Identity } from './identity.js';
import type { JobHooks } from './job-hooks.js';
import { JOB_MODEL, toJobObject } from './model.js';
import { checkOptions } from './options.js';
import type { Report } from './protocol.js';
import { type CheckedRequest, checkRequests } from './requests.js';
import { insertJobs, type StoredJob, updateJobs } from './rows.js';
import type { Alongside, Dispatcher, Job, JobEvent, JobKind, JobRequest } from './types.js';

/** A hook that fails this often is passed over, since its job must still finish. */
const MAX_HOOK_FAILURES = 3;

export interface DispatcherDeps {
  readonly identity: Identity;
  readonly store: Store;
  readonly hooks: JobHooks;
  readonly secretBox: SecretBox;
  readonly settings: RunnerSettings & { readonly JOB_CONCURRENCY: number };
  readonly log: Logger;
  readonly events: Hub;
}

/**
 * A job's life, from its request to its one `finished` event, in the numbered steps below. Each change is
 * committed before anyone acts on it, so a crash at any point neither loses a job nor runs it twice.
 */
export class JobDispatcher implements Dispatcher {
  readonly #deps: DispatcherDeps;
  readonly #activeJobs = new ActiveJobs();
  /** Jobs with a report or a kill that the store does not hold yet. */
  readonly #changed = new Set<ActiveJob>();
  readonly #writer: JobWriter;
  readonly #submitQueue: SubmitQueue;
  readonly #timer: BatchTimer;
  readonly #runner: RunnerLink;
  readonly #liveOutput: LiveOutput;

  constructor(deps: DispatcherDeps) {
    const { identity, store, hooks, secretBox, settings, log, events } = deps;
    const activeJobs = this.#activeJobs;
    this.#deps = deps;
    this.#writer = new JobWriter(store, identity.machineId, activeJobs, this.#afterCommit.bind(this));
    this.#submitQueue = new SubmitQueue(activeJobs, this.#writer);
    this.#timer = new BatchTimer(() => this.#runBatch(), log);
    this.#runner = new RunnerLink({
      identity,
      secretBox,
      activeJobs,
      settings,
      log,
      onReport: this.#onReport.bind(this),
    });
    this.#liveOutput = new LiveOutput(identity.spool, activeJobs, (job, output) => {
      events.sendLive({
        topic: 'dispatcher',
        data: { job, outputs: [output], live: true } satisfies JobEvent,
      });
      hooks.notify(job, (kind) => kind.onOutput?.(job, output.text));
    });
  }

  // 1. A request is checked and stored as `pending`. Only then is it answered.

  async submit(requests: readonly JobRequest[], alongside?: Alongside): Promise<Job[]> {
    const checked = checkRequests(requests, this.#deps.secretBox);
    // Requests without options keep their order, since they wait for nothing here.
    for (const { options } of requests) if (options !== undefined) await checkOptions(options);
    try {
      // What `alongside` throws must fail nobody else's jobs.
      const alone = alongside !== undefined;
      return await this.#submitQueue.add(checked, (group) => this.#insert(group, alongside), { alone });
    } finally {
      // After a failure too: the commit may have happened, and a batch finds that out.
      this.#wake();
    }
  }

  async #insert(requests: readonly CheckedRequest[], alongside?: Alongside): Promise<Job[]> {
    const stored = await this.#writer.commit(async (tx) => {
      const inserted = await insertJobs(tx.sql, this.#deps.identity, requests);
      const jobs = inserted.map(({ job }) => job);
      for (const job of jobs) {
        tx.emit({ topic: 'dispatcher', data: { job, outputs: [] } satisfies JobEvent });
        tx.publish(JOB_MODEL, toJobObject(job), true);
        this.#deps.hooks.notify(job, (kind) => kind.onSubmit?.(tx, job));
      }
      await alongside?.(tx, jobs);
      return inserted;
    });
    return stored.map(({ job }) => job);
  }

  // 2. A batch stores it as `running` when its turn has come, so a job that may have run is never found pending.

  async #startDueJobs(batch: JobBatch): Promise<void> {
    for (const active of this.#activeJobs.due(this.#deps.settings.JOB_CONCURRENCY, batch.finishing)) {
      if (batch.isFull) return;
      if (active.killedBy === undefined) await batch.add(active, started(active.stored.job));
    }
  }

  // 3. After that commit the runner gets the order, and runs the commands (runner/execution.ts).

  #afterStart(active: ActiveJob): void {
    active.sentUpTo = 0;
    this.#runner.run(active);
  }

  // 4. The runner reports. New output goes out live; a new command or the end waits for a batch.

  #onReport(report: Report): void {
    const active = this.#activeJobs.withKey(report.key);
    if (active === undefined) return;
    const { job } = active.stored;
    if (report.trouble) this.#deps.log.error(`The runner gave up job ${job.id}: ${report.trouble}`);
    active.report = report;
    active.sentUpTo ??= report.logSize;
    if (report.end || report.steps.length > job.steps.length) this.#wake([active]);
    this.#liveOutput.wake(active);
  }

  // 5. Meanwhile it may be killed.

  async kill(processIds: readonly string[], username: string): Promise<Job[]> {
    const targets = [...new Set(processIds)].flatMap((processId) => this.#activeJobs.named(processId) ?? []);
    for (const active of targets) active.killedBy ??= username;
    // The signal does not wait for the store: this job may be what has filled the disk.
    const unsignaled = targets.filter(
      (active) => active.stored.job.state !== 'running' || !this.#runner.kill(active),
    );
    this.#wake(targets);
    const isUnstored = (active: ActiveJob): boolean =>
      active.stored.job.killedBy === null && this.#activeJobs.withKey(active.key) === active;
    try {
      while (targets.some(isUnstored)) await this.#runBatch();
    } catch (error) {
      if (unsignaled.length > 0) throw error;
    }
    return targets.map(({ stored }) => stored.job);
  }

  // 6. A batch turns reports and kills into events: `running` for each further command, then `finished`.

  async #addProgress(batch: JobBatch, active: ActiveJob): Promise<void> {
    const { killedBy, report, stored } = active;
    let job: Job | undefined = stored.job;
    if (killedBy !== undefined && job.killedBy === null) batch.change(active, (job = { ...job, killedBy }));
    if (stored.spoolId !== this.#deps.identity.spoolId)
      return batch.add(active, finished(job, 'interrupted'));
    if (job.state === 'pending' && killedBy !== undefined) return batch.add(active, finished(job, 'killed'));

    while (report !== undefined && job.state === 'running' && batch.hasRoomForEvents) {
      job = advanced(job, report);
      if (job === undefined) return;
      await batch.add(active, job);
    }
  }

  // 7. Other features store what follows from its end, such as an alert, in the same commit.

  async #onFinish(tx: Transaction, active: ActiveJob, { job, outputs }: JobEvent): Promise<void> {
    if (active.hookFailures >= MAX_HOOK_FAILURES) return;
    try {
      for (const kind of this.#deps.hooks.hooksOf(job))
        await kind.onFinish?.(tx, job, outputs.at(-1)?.text ?? '', outputs);
    } catch (error) {
      if (!isOutage(error)) active.hookFailures++;
      throw error;
    }
  }

  // 8. After that commit the runner may forget it.

  #afterFinish(active: ActiveJob): void {
    const { job } = active.stored;
    this.#runner.forget(active);
    this.#deps.hooks.notify(job, (kind) => kind.afterFinish?.(job));
  }

  // A batch does steps 6, 2 and 7 for many jobs in one commit, and steps 3 and 8 follow it.

  #wake(changed: readonly ActiveJob[] = []): void {
    for (const active of changed) this.#changed.add(active);
    this.#timer.wake();
  }

  #runBatch(): Promise<void> {
    return this.#writer.takeTurn(async () => {
      const batch = new JobBatch(this.#deps.identity, this.#deps.hooks);
      const taken: ActiveJob[] = [];
      try {
        for (const active of [...this.#changed]) {
          if (batch.isFull) break;
          this.#changed.delete(active);
          if (this.#activeJobs.withKey(active.key) !== active) continue;
          taken.push(active);
          await this.#addProgress(batch, active);
        }
        // Progress comes first, so that no job starts that was canceled or came from a backup.
        if (this.#timer.isOn) await this.#startDueJobs(batch);
        if (batch.changes.size === 0) return;
        await this.#writer.commit((tx) => this.#write(tx, batch));
      } catch (error) {
        this.#wake(taken);
        throw error;
      }
      if (batch.isFull) this.#wake(taken);
      this.#timer.pauseFor(this.#activeJobs.running().length);
    });
  }

  async #write(tx: Transaction, batch: JobBatch): Promise<StoredJob[]> {
    const changes = [...batch.changes].map(([active, stored]) => ({ from: active.stored.job.state, stored }));
    await updateJobs(tx.sql, changes);
    for (const { stored } of changes) tx.publish(JOB_MODEL, toJobObject(stored.job), false);
    for (const { active, event } of batch.events) {
      tx.emit({ topic: 'dispatcher', data: event });
      if (event.job.state === 'finished') await this.#onFinish(tx, active, event);
    }
    return [...batch.changes.values()];
  }

  /** Also for a commit that seemed to fail, and is found in the store afterwards. */
  #afterCommit(active: ActiveJob, before: Job | undefined): void {
    const { job } = active.stored;
    if (before === undefined) return;
    logChange(this.#deps.log, job, before);
    if (job.state === 'finished') this.#afterFinish(active);
    else if (job.state === 'running' && before.state === 'pending') this.#afterStart(active);
    this.#liveOutput.wake(active);
  }

  // The dispatcher's own life, and look-ups.

  /** Reads the active jobs from the store, without moving any on. */
  async load(): Promise<void> {
    await this.#writer.takeTurn(() => {});
  }

  /** Picks up the active jobs. Call it again when the settings have changed. */
  start(): void {
    this.#timer.start();
    this.#wake(this.#activeJobs.all());
    this.#runner.open();
  }

  /** Jobs go on in the runner. */
  async stop(): Promise<void> {
    this.#timer.stop();
    await this.#deps.store.unlessDown(this.#writer.settled());
    this.#runner.close();
  }

  defineKind(name: string, kind: JobKind): void {
    this.#deps.hooks.define(name, kind);
  }

  active(): Job[] {
    return this.#activeJobs.all().map(({ stored }) => stored.job);
  }

  find(processId: string): Job | undefined {
    return this.#activeJobs.named(processId)?.stored.job;
  }
}
