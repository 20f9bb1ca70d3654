import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Store } from '../../platform/store/store.js';
import { type Share, SHARES } from './retention.js';
import { type NewRow, storeRows } from './rows.js';
import { Spool } from './spool.js';

/** Divided into shares like the trail itself. */
const MAX_WAITING_BYTES = 32 * 1024 * 1024;
const ROWS_PER_COMMIT = 1000;
/** Entries gather for this long, so that a burst of changes costs few commits. */
const GATHER_MS = 200;
const RETRY_MS = 2000;
const FLUSH_TIMEOUT_MS = 3000;
/** The SQLSTATE classes of a value that the table will never take. */
const BAD_ROW = /^2[23]/;

interface Waiting {
  readonly share: Share;
  readonly json: string;
}

export interface QueueDeps {
  readonly store: Store;
  readonly machine: { readonly id: number };
  readonly settings: { readonly AUDIT_SIZE: number };
  readonly spoolFile: string;
  readonly log: Logger;
}

function shareIn(json: string): Share | undefined {
  try {
    const { share } = JSON.parse(json) as NewRow;
    return Object.hasOwn(SHARES, share) ? share : undefined;
  } catch {
    return undefined;
  }
}

/** Takes entries to the database in order and exactly once, however long it is away. */
export class WriteQueue {
  readonly #deps: QueueDeps;
  readonly #onOverflow: (count: number) => void;
  readonly #spool: Spool;
  readonly #waiting: Waiting[] = [];
  readonly #bytes = new Map<Share, number>();
  #overflow = 0;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> | undefined;
  #isFailing = false;
  #isStopped = false;

  /** `onOverflow` hears, once there is room again, how many entries found none. */
  constructor(deps: QueueDeps, onOverflow: (count: number) => void) {
    this.#deps = deps;
    this.#onOverflow = onOverflow;
    this.#spool = new Spool(deps.spoolFile, () => this.#waiting.map(({ json }) => json));
  }

  async start(): Promise<void> {
    for (const json of await this.#spool.read()) {
      const share = shareIn(json);
      if (share !== undefined) this.#push({ share, json });
    }
  }

  add(row: NewRow): void {
    const json = JSON.stringify(row);
    if ((this.#bytes.get(row.share) ?? 0) > MAX_WAITING_BYTES * SHARES[row.share]) {
      this.#overflow += 1;
      return;
    }
    this.#push({ share: row.share, json });
    this.#spool.add(json);
  }

  /** Gives what waits a moment to reach the database. Never rejects. */
  async flush(): Promise<void> {
    if (this.#waiting.length === 0 || !this.#deps.store.isUp) return;
    await Promise.race([this.#write(), delay(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
  }

  async stop(): Promise<void> {
    await this.flush();
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await Promise.race([this.#spool.settle(), delay(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
  }

  #push(entry: Waiting): void {
    this.#waiting.push(entry);
    this.#count(entry, 1);
    this.#writeIn(GATHER_MS);
  }

  #count({ share, json }: Waiting, sign: 1 | -1): void {
    this.#bytes.set(share, (this.#bytes.get(share) ?? 0) + sign * json.length);
  }

  #writeIn(delayMs: number): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      void this.#write();
    }, delayMs).unref();
  }

  #write(): Promise<void> {
    return (this.#writing ??= this.#writeWaiting().finally(() => {
      this.#writing = undefined;
      if (this.#waiting.length > 0 && !this.#isStopped) this.#writeIn(this.#isFailing ? RETRY_MS : GATHER_MS);
    }));
  }

  async #writeWaiting(): Promise<void> {
    const { store, log } = this.#deps;
    try {
      do {
        await store.whenUp();
        if (this.#isStopped || this.#waiting.length === 0) return;
        const batch = this.#waiting.slice(0, ROWS_PER_COMMIT);
        await this.#store(batch);
        for (const entry of this.#waiting.splice(0, batch.length)) this.#count(entry, -1);
        const bytes = batch.reduce((sum, { json }) => sum + json.length, 0);
        this.#spool.release(bytes, this.#waiting.length === 0);
      } while (this.#waiting.length > 0);
      this.#isFailing = false;
    } catch (error) {
      if (store.isUp && !this.#isFailing) log.error(`Cannot store the audit trail: ${errorMessage(error)}`);
      this.#isFailing = true;
      return;
    }
    const lost = this.#overflow;
    this.#overflow = 0;
    if (lost > 0) this.#onOverflow(lost);
  }

  /** A damaged line of the spool must not hold up those behind it. */
  async #store(batch: readonly Waiting[]): Promise<void> {
    const { store, machine, settings, log } = this.#deps;
    const rows = batch.map(({ json }) => json);
    try {
      await storeRows(store, machine.id, rows, settings.AUDIT_SIZE);
    } catch (error) {
      if (!BAD_ROW.test(errorCode(error) ?? '')) throw error;
      if (batch.length > 1) for (const entry of batch) await this.#store([entry]);
      else log.error({ entry: rows[0] }, `Dropped a damaged audit entry: ${errorMessage(error)}`);
    }
  }
}
