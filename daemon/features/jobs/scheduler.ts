import type { Logger } from 'pino';
import { errorMessage, Refusal } from '../../common/errors.js';
import type { JobWriter } from './job-writer.js';
import type { Entry, ActiveJobs } from './active-jobs.js';
import type { JobBatch } from './job-batch.js';

const RETRY_MS = 500;
/** After a batch the next waits this long for each other running job: a lone job is quick, a burst is grouped. */
const PAUSE_PER_JOB_MS = 4;
const MAX_PAUSE_MS = 40;

export interface SchedulerDeps {
  readonly activeJobs: ActiveJobs;
  readonly writer: JobWriter;
  readonly log: Logger;
  readonly concurrency: () => number;
  readonly newBatch: () => JobBatch;
}

/** Runs rounds: each stores the news of the runner and starts the jobs whose turn has come. */
export class Scheduler {
  readonly #deps: SchedulerDeps;
  readonly #withNews = new Set<Entry>();
  #isOn = false;
  #isWanted = false;
  #timer?: NodeJS.Timeout;
  #notBefore = 0;
  #lastFailure?: string;

  constructor(deps: SchedulerDeps) {
    this.#deps = deps;
  }

  start(): void {
    this.#isOn = true;
    this.wake(this.#deps.activeJobs.all());
  }

  stop(): void {
    this.#isOn = false;
    clearTimeout(this.#timer);
  }

  wake(withNews: readonly Entry[] = []): void {
    for (const entry of withNews) this.#withNews.add(entry);
    this.#isWanted = true;
    if (!this.#isOn || this.#timer !== undefined) return;
    this.#timer = setTimeout(() => void this.#tick(), Math.max(0, this.#notBefore - performance.now()));
  }

  /** Runs a batch now, and rejects if it cannot be stored. */
  runRound(): Promise<void> {
    return this.#deps.writer.takeTurn(async () => {
      const batch = this.#deps.newBatch();
      const handled: Entry[] = [];
      try {
        await this.#fill(batch, handled);
        await batch.commit(this.#deps.writer);
      } catch (error) {
        this.wake(handled);
        throw error;
      }
      if (batch.isFull) this.wake(handled);
      if (batch.size === 0) return;
      const others = this.#deps.activeJobs.running().length - 1;
      this.#notBefore = performance.now() + Math.min(MAX_PAUSE_MS, others * PAUSE_PER_JOB_MS);
    });
  }

  async #fill(batch: JobBatch, handled: Entry[]): Promise<void> {
    for (const entry of [...this.#withNews]) {
      if (batch.isFull) return;
      this.#withNews.delete(entry);
      if (this.#deps.activeJobs.withKey(entry.key) !== entry) continue;
      handled.push(entry);
      await batch.catchUp(entry);
    }
    // All the news is in by now, so no job starts that was cancelled or came from a backup.
    for (const entry of this.#isOn
      ? this.#deps.activeJobs.due(this.#deps.concurrency(), batch.leaving)
      : []) {
      if (batch.isFull) return;
      if (entry.killedBy === undefined) await batch.start(entry);
    }
  }

  async #tick(): Promise<void> {
    this.#isWanted = false;
    try {
      await this.runRound();
      this.#lastFailure = undefined;
    } catch (error) {
      this.#isWanted = true;
      this.#notBefore = performance.now() + RETRY_MS;
      this.#reportFailure(error);
    }
    this.#timer = undefined;
    if (this.#isWanted) this.wake();
  }

  #reportFailure(error: unknown): void {
    const message = errorMessage(error);
    // The store reports its own outages.
    if (message === this.#lastFailure || (error instanceof Refusal && error.kind === 'unavailable')) return;
    this.#lastFailure = message;
    this.#deps.log.error(`Could not store the progress of jobs, and will try again: ${message}`);
  }
}
