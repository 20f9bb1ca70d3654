import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import { Backlog, MAX_BACKLOG } from './backlog.js';
import type { Change } from './change.js';
import { type FleetWriter, isStored } from './fleet-writer.js';

const RETRY_MS = 500;

/** SQLSTATE classes 22 and 23: the data is at fault, so another try would only hold up the rest. */
function isHopeless(error: unknown): boolean {
  return /^2[23]/.test(errorCode(error) ?? '') || error instanceof TypeError;
}

/** Stores the changes of fleet-wide alerts in order, whatever becomes of the store meanwhile. */
export class FleetAlerts {
  readonly #store: Store;
  readonly #writer: FleetWriter;
  readonly #log: Logger;
  readonly #backlog = new Backlog();
  #draining?: Promise<void>;
  #isFailing = false;

  constructor(store: Store, writer: FleetWriter, log: Logger) {
    this.#store = store;
    this.#writer = writer;
    this.#log = log;
  }

  /** Resolves once it is stored, however long that takes. */
  apply(change: Change): Promise<void> {
    if (this.#backlog.add(change) === 'droppedOldest')
      this.#log.error(`Dropped the oldest of ${MAX_BACKLOG} unstored alert changes`);
    return (this.#draining ??= this.#drain());
  }

  async applyWithin(tx: Transaction, change: Change): Promise<void> {
    if (!(await isStored(tx.sql, change))) await this.#writer.apply(tx, change);
  }

  async settle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    for (let change = this.#backlog.first; change; change = this.#backlog.first) {
      await this.#store.whenUp();
      this.#isFailing = !(await this.#tryToStore(change));
      if (this.#isFailing) await sleep(RETRY_MS, undefined, { ref: false });
      else this.#backlog.remove(change);
    }
    this.#draining = undefined;
  }

  /** False if it should be tried again. */
  async #tryToStore(change: Change): Promise<boolean> {
    try {
      if (!(await isStored(this.#store.sql, change)))
        await this.#store.write((tx) => this.#writer.apply(tx, change));
      return true;
    } catch (error) {
      const isLost = isHopeless(error);
      if (isLost || !this.#isFailing) {
        this.#log[isLost ? 'error' : 'warn'](
          `Cannot store ${change.key ?? change.family}: ${errorMessage(error)}`,
        );
      }
      return isLost;
    }
  }
}
