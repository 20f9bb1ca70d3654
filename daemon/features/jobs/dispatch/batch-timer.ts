import type { Logger } from 'pino';
import { errorMessage, Refusal } from '../../../common/errors.js';

const RETRY_MS = 500;
/** After a batch the next waits this long for each other running job: a lone job is quick, a burst is grouped. */
const PAUSE_PER_JOB_MS = 4;
const MAX_PAUSE_MS = 40;

/** Decides when the next batch runs: soon after a wake-up, one at a time, and again after a failure. */
export class BatchTimer {
  readonly #runBatch: () => Promise<void>;
  readonly #log: Logger;
  #isOn = false;
  #isWanted = false;
  #timer?: NodeJS.Timeout;
  #notBefore = 0;
  #lastFailure?: string;

  constructor(runBatch: () => Promise<void>, log: Logger) {
    this.#runBatch = runBatch;
    this.#log = log;
  }

  get isOn(): boolean {
    return this.#isOn;
  }

  start(): void {
    this.#isOn = true;
  }

  stop(): void {
    this.#isOn = false;
    clearTimeout(this.#timer);
  }

  wake(): void {
    this.#isWanted = true;
    if (!this.#isOn || this.#timer !== undefined) return;
    this.#timer = setTimeout(() => void this.#tick(), Math.max(0, this.#notBefore - performance.now()));
  }

  pauseFor(runningJobs: number): void {
    this.#notBefore = performance.now() + Math.min(MAX_PAUSE_MS, (runningJobs - 1) * PAUSE_PER_JOB_MS);
  }

  async #tick(): Promise<void> {
    this.#isWanted = false;
    try {
      await this.#runBatch();
      this.#lastFailure = undefined;
    } catch (error) {
      this.#isWanted = true;
      this.#notBefore = performance.now() + RETRY_MS;
      this.#logFailure(error);
    }
    this.#timer = undefined;
    if (this.#isWanted) this.wake();
  }

  #logFailure(error: unknown): void {
    const message = errorMessage(error);
    // The store reports its own outages.
    if (message === this.#lastFailure || (error instanceof Refusal && error.kind === 'unavailable')) return;
    this.#lastFailure = message;
    this.#log.error(`Could not store the progress of jobs, and will try again: ${message}`);
  }
}
