import type { Logger } from 'pino';
import type { Hub } from '../../platform/store/journal/hub.js';
import type { Store } from '../../platform/store/store.js';
import type { Identity } from './identity.js';
import { type Alongside, SubmitQueue } from './submit-queue.js';
import { logChange } from './job-log.js';
import type { JobHooks } from './job-hooks.js';
import { JobWriter } from './job-writer.js';
import { LiveOutput } from './live-output.js';
import type { Report } from './protocol.js';
import { checkRequests } from './requests.js';
import { type Entry, ActiveJobs } from './active-jobs.js';
import { JobBatch } from './job-batch.js';
import { RunnerLink, type RunnerSettings } from './runner-link.js';
import { Scheduler } from './scheduler.js';
import type { Dispatcher, Job, JobEvent, JobKind, JobRequest } from './types.js';

export interface DispatcherDeps {
  readonly identity: Identity;
  readonly store: Store;
  readonly hooks: JobHooks;
  readonly settings: RunnerSettings & { readonly JOB_CONCURRENCY: number };
  readonly log: Logger;
  readonly events: Hub;
}

/** Takes jobs from their request, through the store and the runner, to their one `finished` event. */
export class JobDispatcher implements Dispatcher {
  readonly #deps: DispatcherDeps;
  readonly #activeJobs = new ActiveJobs();
  readonly #writer: JobWriter;
  readonly #submitQueue: SubmitQueue;
  readonly #scheduler: Scheduler;
  readonly #link: RunnerLink;
  readonly #live: LiveOutput;

  constructor(deps: DispatcherDeps) {
    this.#deps = deps;
    const { identity, store, hooks, settings, log } = deps;
    const activeJobs = this.#activeJobs;
    const writer = new JobWriter(store, identity.machineId, activeJobs, (entry, before) =>
      this.#stored(entry, before),
    );
    this.#writer = writer;
    this.#submitQueue = new SubmitQueue(identity, activeJobs, writer);
    this.#scheduler = new Scheduler({
      activeJobs,
      writer,
      log,
      concurrency: () => settings.JOB_CONCURRENCY,
      newBatch: () => new JobBatch(identity, hooks),
    });
    this.#link = new RunnerLink({
      identity,
      activeJobs,
      settings,
      log,
      onReport: (report) => this.#heard(report),
    });
    this.#live = new LiveOutput(identity.spool, activeJobs, (job, output) => {
      deps.events.sendLive({
        topic: 'dispatcher',
        data: { job, outputs: [output], live: true } satisfies JobEvent,
      });
      hooks.notify(job, (hooks) => hooks.onOutput?.(job, output.text));
    });
  }

  /** Reads the active jobs from the store, without moving any on. */
  async load(): Promise<void> {
    await this.#writer.takeTurn(() => {});
  }

  /** Picks up the active jobs. Call it again when the settings have changed. */
  start(): void {
    this.#scheduler.start();
    this.#link.open();
  }

  /** Jobs go on in the runner. */
  async stop(): Promise<void> {
    this.#scheduler.stop();
    await this.#writer.settled();
    this.#link.close();
  }

  defineKind(name: string, kind: JobKind): void {
    this.#deps.hooks.define(name, kind);
  }

  async submit(requests: readonly JobRequest[], alongside?: Alongside): Promise<Job[]> {
    const checked = checkRequests(requests);
    // After a failure too: the commit may have happened, and a batch finds that out.
    return this.#submitQueue.submit(checked, alongside).finally(() => this.#scheduler.wake());
  }

  async kill(processIds: readonly string[], username: string): Promise<Job[]> {
    const entries = [...new Set(processIds)].flatMap((processId) => this.#activeJobs.named(processId) ?? []);
    for (const entry of entries) entry.killedBy ??= username;
    // The signal does not wait for the store: this job may be what has filled the disk.
    const unsignalled = entries.filter(
      (entry) => entry.stored.job.state !== 'running' || !this.#link.kill(entry),
    );
    this.#scheduler.wake(entries);
    const isUnstored = (entry: Entry): boolean =>
      entry.stored.job.killedBy === null && this.#activeJobs.withKey(entry.key) === entry;
    try {
      while (entries.some(isUnstored)) await this.#scheduler.runRound();
    } catch (error) {
      if (unsignalled.length > 0) throw error;
    }
    return entries.map(({ stored }) => stored.job);
  }

  active(): Job[] {
    return this.#activeJobs.all().map(({ stored }) => stored.job);
  }

  find(processId: string): Job | undefined {
    return this.#activeJobs.named(processId)?.stored.job;
  }

  #heard(report: Report): void {
    const entry = this.#activeJobs.withKey(report.key);
    if (entry === undefined) return;
    if (report.trouble)
      this.#deps.log.error(`The runner gave up job ${entry.stored.job.id}: ${report.trouble}`);
    entry.report = report;
    entry.sentUpTo ??= report.logSize;
    if (report.end || report.steps.length > entry.stored.job.steps.length) this.#scheduler.wake([entry]);
    this.#live.wake(entry);
  }

  #stored(entry: Entry, before: Job | undefined): void {
    const { job } = entry.stored;
    if (before === undefined) return;
    logChange(this.#deps.log, job, before);
    if (job.state === 'finished') {
      this.#link.forget(entry);
      this.#deps.hooks.notify(job, (hooks) => hooks.afterFinish?.(job));
    } else if (job.state === 'running' && before.state === 'pending') {
      entry.sentUpTo = 0;
      this.#link.run(entry);
    }
    this.#live.wake(entry);
  }
}
