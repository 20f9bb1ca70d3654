import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { Store } from './store.js';

/** Timers ignore steps of the clock and time asleep, so a long wait is taken in pieces. */
const LONGEST_WAIT_SECONDS = 300;
const SECONDS_AFTER_ERROR = 2;

/** Work on the store that runs when woken, one pass at a time, and tries again after an outage. */
export class BackgroundTask {
  readonly #name: string;
  readonly #store: Store;
  readonly #log: Logger;
  readonly #work: () => Promise<number | undefined>;
  #timer?: NodeJS.Timeout;
  #dueAt = Infinity;
  #pass?: Promise<void>;
  #isStopped = false;

  /** `work` gives the seconds until it is due again, or nothing if only a wake-up should start it. */
  constructor(name: string, store: Store, log: Logger, work: () => Promise<number | undefined>) {
    this.#name = name;
    this.#store = store;
    this.#log = log;
    this.#work = work;
  }

  wake(inSeconds = 0): void {
    const delay = Math.ceil(Math.min(Math.max(inSeconds, 0), LONGEST_WAIT_SECONDS) * 1000);
    const dueAt = performance.now() + delay;
    if (this.#isStopped || dueAt >= this.#dueAt) return;
    this.#dueAt = dueAt;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#pass = (this.#pass ?? Promise.resolve()).then(() => this.#run());
    }, delay).unref();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  /** Resolves when no pass is under way. */
  async settle(): Promise<void> {
    if (this.#store.isUp) await this.#pass;
  }

  async #run(): Promise<void> {
    await this.#store.whenUp();
    this.#dueAt = Infinity;
    if (this.#isStopped) return;
    try {
      const next = await this.#work();
      if (next !== undefined) this.wake(next);
    } catch (error) {
      if (this.#store.isUp && !this.#isStopped)
        this.#log.warn(`${this.#name} failed: ${errorMessage(error)}`);
      this.wake(SECONDS_AFTER_ERROR);
    }
  }
}
