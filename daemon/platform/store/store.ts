import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage, Refusal } from '../../common/errors.js';
import type { Sql } from './connect.js';
import { isOutage, unavailable } from './outage.js';
import { type Appended, Transaction } from './transaction.js';

export type { Transaction };

const PROBE_INTERVAL_MS = 200;
const DEADLOCK = '40P01';
const DEADLOCK_ATTEMPTS = 3;

/** The database: reads through `sql`, changes through `write`. */
export class Store {
  readonly #log: Logger;
  /** Stamped on the events that this process writes. A command on the host has none. */
  machineId: number | null = null;
  /** Hands a commit's events to this process's subscribers. It never rejects. */
  deliver: (appended: Appended) => Promise<void> = () => Promise.resolve();
  #recovery: Promise<void> | undefined;
  #isClosed = false;

  constructor(
    readonly sql: Sql,
    log: Logger,
  ) {
    this.#log = log;
  }

  get isUp(): boolean {
    return this.#recovery === undefined;
  }

  /** Resolves at once while the store is up. After `close` it may never. */
  whenUp(): Promise<void> {
    return this.#recovery ?? Promise.resolve();
  }

  /**
   * Runs `work` in one transaction with the events that it emits, and resolves once they are committed and sent.
   * A deadlock runs it again. An outage rejects as `unavailable`; if that cut off the commit, it may have happened.
   */
  async write<Result>(work: (tx: Transaction) => Result | Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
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
      }
    }
  }

  /** Marks the store as down until it takes a write again. */
  reportOutage(error: unknown): void {
    if (this.#recovery !== undefined) return;
    if (!this.#isClosed) this.#log.error({ reason: errorMessage(error) }, 'The database is not available');
    this.#recovery = this.#recover();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.sql.end({ timeout: 3 });
  }

  async #recover(): Promise<void> {
    do await delay(PROBE_INTERVAL_MS, undefined, { ref: !this.#isClosed });
    while (!(await this.#takesWrites()));
    this.#recovery = undefined;
    this.#log.info('The database is back');
  }

  #takesWrites(): Promise<boolean> {
    return this.sql`update journal_floor set seq = seq`.then(
      () => true,
      () => false,
    );
  }
}
