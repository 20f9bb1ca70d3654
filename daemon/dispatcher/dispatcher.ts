import type { Logger } from 'pino';
import type { Hub } from '../events/hub.js';
import type { Store } from '../store/store.js';
import type { Identity } from './identity.js';
import { type Alongside, Intake } from './intake.js';
import { logChange } from './job-log.js';
import type { Kinds } from './kinds.js';
import { Ledger } from './ledger.js';
import { LiveOutput } from './live-output.js';
import type { Report } from './protocol.js';
import { checkRequests } from './requests.js';
import { type Entry, Roster } from './roster.js';
import { Round } from './round.js';
import { RunnerLink, type RunnerSettings } from './runner-link.js';
import { Scheduler } from './scheduler.js';
import type { Dispatcher, Job, JobEvent, JobKind, JobRequest } from './types.js';

export interface DispatcherParts {
  readonly identity: Identity;
  readonly store: Store;
  readonly kinds: Kinds;
  readonly settings: RunnerSettings & { readonly JOB_CONCURRENCY: number };
  readonly log: Logger;
  readonly events: Hub;
}

/** Takes jobs from their request, through the store and the runner, to their one `finished` event. */
export class JobDispatcher implements Dispatcher {
  readonly #roster = new Roster();
  readonly #ledger: Ledger;
  readonly #intake: Intake;
  readonly #scheduler: Scheduler;
  readonly #link: RunnerLink;
  readonly #live: LiveOutput;

  constructor(private readonly parts: DispatcherParts) {
    const { identity, store, kinds, settings, log } = parts;
    const roster = this.#roster;
    const ledger = new Ledger(store, identity.machineId, roster, (entry, before) =>
      this.#stored(entry, before),
    );
    this.#ledger = ledger;
    this.#intake = new Intake(identity, roster, ledger);
    this.#scheduler = new Scheduler({
      roster,
      ledger,
      log,
      concurrency: () => settings.JOB_CONCURRENCY,
      newRound: () => new Round(identity, kinds),
    });
    this.#link = new RunnerLink({
      identity,
      roster,
      settings,
      log,
      onReport: (report) => this.#heard(report),
    });
    this.#live = new LiveOutput(identity.spool, roster, (job, output) => {
      parts.events.sendLive({
        topic: 'dispatcher',
        data: { job, outputs: [output], live: true } satisfies JobEvent,
      });
      kinds.notify(job, (hooks) => hooks.onOutput?.(job, output.text));
    });
  }

  /** Reads the active jobs from the store, without moving any on. */
  async load(): Promise<void> {
    await this.#ledger.takeTurn(() => {});
  }

  /** Picks up the active jobs. Call it again when the settings have changed. */
  start(): void {
    this.#scheduler.start();
    this.#link.open();
  }

  /** Jobs go on in the runner. */
  async stop(): Promise<void> {
    this.#scheduler.stop();
    await this.#ledger.settled();
    this.#link.close();
  }

  defineKind(name: string, kind: JobKind): void {
    this.parts.kinds.define(name, kind);
  }

  async submit(requests: readonly JobRequest[], alongside?: Alongside): Promise<Job[]> {
    const checked = checkRequests(requests);
    // After a failure too: the commit may have happened, and a round finds that out.
    return this.#intake.submit(checked, alongside).finally(() => this.#scheduler.wake());
  }

  async kill(processIds: readonly string[], username: string): Promise<Job[]> {
    const entries = [...new Set(processIds)].flatMap((processId) => this.#roster.named(processId) ?? []);
    for (const entry of entries) entry.killedBy ??= username;
    // The signal does not wait for the store: this job may be what has filled the disk.
    const unsignalled = entries.filter(
      (entry) => entry.stored.job.state !== 'running' || !this.#link.kill(entry),
    );
    this.#scheduler.wake(entries);
    const isUnstored = (entry: Entry): boolean =>
      entry.stored.job.killedBy === null && this.#roster.withKey(entry.key) === entry;
    try {
      while (entries.some(isUnstored)) await this.#scheduler.runRound();
    } catch (error) {
      if (unsignalled.length > 0) throw error;
    }
    return entries.map(({ stored }) => stored.job);
  }

  active(): Job[] {
    return this.#roster.all().map(({ stored }) => stored.job);
  }

  find(processId: string): Job | undefined {
    return this.#roster.named(processId)?.stored.job;
  }

  #heard(report: Report): void {
    const entry = this.#roster.withKey(report.key);
    if (entry === undefined) return;
    if (report.trouble)
      this.parts.log.error(`The runner gave up job ${entry.stored.job.id}: ${report.trouble}`);
    entry.report = report;
    entry.sentUpTo ??= report.logSize;
    if (report.end || report.steps.length > entry.stored.job.steps.length) this.#scheduler.wake([entry]);
    this.#live.wake(entry);
  }

  #stored(entry: Entry, before: Job | undefined): void {
    const { job } = entry.stored;
    if (before === undefined) return;
    logChange(this.parts.log, job, before);
    if (job.state === 'finished') {
      this.#link.forget(entry);
      this.parts.kinds.notify(job, (hooks) => hooks.afterFinish?.(job));
    } else if (job.state === 'running' && before.state === 'pending') {
      entry.sentUpTo = 0;
      this.#link.run(entry);
    }
    this.#live.wake(entry);
  }
}
