import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage, Refusal } from '../../common/errors.js';
import type { Sql } from './connect.js';
import { isOutage, unavailable } from './outage.js';
import { tryWrite } from './probe.js';
import { type Appended, Transaction } from './transaction.js';

export type { Transaction };

const PROBE_INTERVAL_MS = 200;
const LOAD_RETRY_MS = 2000;
const SLOW_WRITE_MS = 2000;
const DEADLOCK = '40P01';
const DEADLOCK_ATTEMPTS = 3;

export interface StoreWatcher {
  /** Rejects with the reason why the database takes no write. */
  tryWrite(): Promise<void>;
  onSlowWrite?(): void;
  onFailure?(error: unknown): void;
}

/** The database: reads through `sql`, changes through `write`. */
export class Store {
  readonly #log: Logger;
  readonly #watcher: StoreWatcher;
  /** Stamped on the events that this process writes. A command on the host has none. */
  machineId: number | null = null;
  /** Hands a commit's events to this process's subscribers. It never rejects. */
  deliver: (appended: Appended) => Promise<void> = () => Promise.resolve();
  #recovery: Promise<void> | undefined;
  #failure: unknown;
  #isClosed = false;
  readonly #loads: (() => unknown)[] = [];
  readonly #listeners = new Set<(isUp: boolean) => void>();

  constructor(
    readonly sql: Sql,
    log: Logger,
    watcher: StoreWatcher = { tryWrite: () => tryWrite(sql) },
  ) {
    this.#log = log;
    this.#watcher = watcher;
  }

  /** False while the database is not open yet, stopped, hung, read-only or out of room. */
  get isUp(): boolean {
    return this.#recovery === undefined;
  }

  /** The latest reason why the store was down. */
  get failure(): unknown {
    return this.#failure;
  }

  /** Resolves at once while the store is up. After `close` it may never. */
  whenUp(): Promise<void> {
    return this.#recovery ?? Promise.resolve();
  }

  onChange(listener: (isUp: boolean) => void): void {
    this.#listeners.add(listener);
  }

  /** The result of `work`, or undefined as soon as the store is down. */
  unlessDown<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.#listeners.delete(giveUp);
        resolve(undefined);
      };
      work.then(resolve, reject).finally(() => this.#listeners.delete(giveUp));
      if (this.isUp) this.#listeners.add(giveUp);
      else giveUp();
    });
  }

  /**
   * For what a feature reads at its start. Runs `load` now if it can, and never rejects or waits out an outage:
   * the load then runs before the store counts as up again, as often as it takes. It must not wait for `whenUp`.
   */
  async onceUp(load: () => unknown): Promise<void> {
    if (!this.isUp) return void this.#loads.push(load);
    const attempt = (async () => {
      await load();
      return true;
    })();
    const isDone = await this.unlessDown(attempt).catch((error: unknown) => this.reportOutage(error));
    if (!isDone) this.#loads.push(() => attempt.catch(load));
  }

  /**
   * Runs `work` in one transaction with the events that it emits, and resolves once they are committed and sent.
   * A deadlock runs it again. An outage rejects as `unavailable`; if that cut off the commit, it may have happened.
   */
  async write<Result>(work: (tx: Transaction) => Result | Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      const slow = setTimeout(() => this.#watcher.onSlowWrite?.(), SLOW_WRITE_MS).unref();
      try {
        const { tx, result, appended } = await this.sql.begin(async (sql) => {
          const tx = new Transaction(sql);
          return { tx, result: await work(tx), appended: await tx.append(this.machineId) };
        });
        if (appended !== undefined) await this.deliver(appended);
        tx.committed();
        return result;
      } catch (error) {
        if (errorCode(error) === DEADLOCK && attempt < DEADLOCK_ATTEMPTS) continue;
        if (error instanceof Refusal || !isOutage(error)) throw error;
        this.reportOutage(error);
        throw unavailable(error);
      } finally {
        clearTimeout(slow);
      }
    }
  }

  /** Marks the store as down until it takes a write again. */
  reportOutage(error: unknown): void {
    if (this.#recovery !== undefined) return;
    this.#noteFailure(error);
    this.#recovery = this.#recover();
    if (this.#isClosed) return;
    this.#log.error({ reason: errorMessage(this.#failure) }, 'The database is not available');
    this.#tellListeners();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.sql.end({ timeout: 3 });
  }

  async #recover(): Promise<void> {
    for (let pause = PROBE_INTERVAL_MS; ;) {
      await delay(pause, undefined, { ref: !this.#isClosed });
      try {
        pause = PROBE_INTERVAL_MS;
        await this.#watcher.tryWrite();
        pause = LOAD_RETRY_MS;
        for (let load = this.#loads[0]; load; load = this.#loads[0]) {
          await load();
          this.#loads.shift();
        }
        break;
      } catch (error) {
        this.#noteFailure(error);
      }
    }
    this.#recovery = undefined;
    this.#log.info('The database is back');
    this.#tellListeners();
  }

  #noteFailure(error: unknown): void {
    this.#failure = error instanceof Refusal ? (error.cause ?? error) : error;
    this.#watcher.onFailure?.(this.#failure);
  }

  #tellListeners(): void {
    for (const listener of [...this.#listeners]) listener(this.isUp);
  }
}
