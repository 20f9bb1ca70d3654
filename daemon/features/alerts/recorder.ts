import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { Store } from '../../platform/store/store.js';

const RETRY_MS = 1000;

/**
 * Runs named pieces of work on the store when they are asked for: one at a time, in the order of their names, and
 * again until they succeed. One that keeps failing does not hold up the others.
 */
export class Recorder<Name extends string> {
  readonly #store: Store;
  readonly #work: Readonly<Record<Name, () => Promise<void>>>;
  readonly #log: Logger;
  readonly #wanted = new Set<Name>();
  readonly #failing = new Set<Name>();
  #waiters: (() => void)[] = [];
  #isRunning = false;
  #state: 'new' | 'started' | 'stopped' = 'new';
  /** When the oldest request that is not done yet was made. */
  #behindSince?: number;

  constructor(store: Store, work: Readonly<Record<Name, () => Promise<void>>>, log: Logger) {
    this.#store = store;
    this.#work = work;
    this.#log = log;
  }

  /** For how long the store has been owing something. */
  get lagMs(): number {
    if (!this.#store.isUp || this.#failing.size > 0) return Infinity;
    return this.#behindSince === undefined ? 0 : performance.now() - this.#behindSince;
  }

  start(): void {
    if (this.#state === 'new') this.#state = 'started';
    this.want();
  }

  stop(): void {
    this.#state = 'stopped';
  }

  want(...names: Name[]): void {
    for (const name of names) this.#wanted.add(name);
    if (this.#wanted.size === 0) return;
    this.#behindSince ??= performance.now();
    if (this.#state === 'started' && !this.#isRunning) void this.#run();
  }

  /** Resolves once all that was asked for so far has been tried, or at once while the store is down. */
  async tried(): Promise<void> {
    if (this.#behindSince !== undefined && this.#store.isUp)
      await new Promise<void>((resolve) => this.#waiters.push(resolve));
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#wanted.size > 0 && this.#state === 'started') {
      await this.#store.whenUp();
      const [waiters, startedAt] = [this.#waiters, performance.now()];
      this.#waiters = [];
      for (const name of Object.keys(this.#work) as Name[])
        if (this.#wanted.delete(name)) await this.#try(name);
      this.#behindSince = startedAt;
      for (const resolve of waiters) resolve();
      if (this.#failing.size > 0) await sleep(RETRY_MS, undefined, { ref: false });
    }
    this.#behindSince = undefined;
    this.#isRunning = false;
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  async #try(name: Name): Promise<void> {
    try {
      await this.#work[name]();
      this.#failing.delete(name);
    } catch (error) {
      if (!this.#failing.has(name) && this.#store.isUp && this.#state === 'started')
        this.#log.warn(`Alerts and the database are out of step (${name}): ${errorMessage(error)}`);
      this.#failing.add(name);
      this.#wanted.add(name);
    }
  }
}
