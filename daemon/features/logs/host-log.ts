import type { Clock } from '../../platform/process/clock.js';
import type { Store } from '../../platform/store/store.js';

const INFO = 30;
const FLUSH_MS = 2000;
const MAX_LINE_CHARACTERS = 2000;
/** Lines past this, in an outage or a flood, are only in syslog or on stdout; one line counts them. */
const MAX_WAITING_LINES = 5000;
const MAX_STORED_LINES = 100_000;
const PRUNE_EVERY_LINES = 1000;

interface Line {
  readonly at: string;
  readonly message: string;
}

/** Keeps the daemon's own log in the store, where `rpc/logs` reads it as `hostinfo`. */
export class HostLog {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #settings: { readonly EVENT_RETENTION_DAYS: number };
  readonly #clock: Clock | undefined;
  #waiting: Line[] = [];
  #dropped = 0;
  #sincePrune = PRUNE_EVERY_LINES;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> = Promise.resolve();

  constructor(
    store: Store,
    machineId: number,
    settings: { readonly EVENT_RETENTION_DAYS: number },
    clock?: Clock,
  ) {
    this.#clock = clock;
    this.#store = store;
    this.#machineId = machineId;
    this.#settings = settings;
  }

  add(level: number, text: string): void {
    if (level < INFO) return;
    if (this.#waiting.length < MAX_WAITING_LINES) this.#waiting.push(lineOf(text));
    else this.#dropped += 1;
    this.#flushSoon();
  }

  /** Never rejects, and never logs, which would feed it again. */
  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#writing = this.#writing.then(() => this.#writeWaiting());
    return this.#store.unlessDown(this.#writing);
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => void this.flush(), FLUSH_MS).unref();
  }

  async #writeWaiting(): Promise<void> {
    if (this.#waiting.length === 0) return;
    if (!this.#store.isUp) return this.#flushSoon();
    if (this.#dropped > 0)
      this.#waiting.push(lineOf(`${this.#dropped} more lines came too fast to be kept here`));
    this.#dropped = 0;
    const lines = [...this.#waiting];
    try {
      await this.#store.sql`
        insert into host_log (machine_id, logged_at, message)
        select ${this.#machineId}, at, message
        from json_to_recordset(${JSON.stringify(lines)}::text::json) as line (at timestamptz, message text)`;
      this.#waiting.splice(0, lines.length);
      if ((this.#sincePrune += lines.length) >= PRUNE_EVERY_LINES) await this.#prune();
    } catch {
      this.#flushSoon();
    }
  }

  async #prune(): Promise<void> {
    this.#sincePrune = 0;
    const days = this.#settings.EVENT_RETENTION_DAYS;
    // Lines from a clock that ran ahead would never age.
    if (this.#clock?.isSteady) {
      await this.#store.sql`
        update host_log set logged_at = ${new Date()}
        where machine_id = ${this.#machineId} and logged_at > ${new Date()}::timestamptz + interval '1 day'`;
    }
    await this.#store.sql`
      delete from host_log where machine_id = ${this.#machineId} and logged_at <= greatest(
        least(now() - make_interval(days => ${days}), ${this.#clock?.pruneBefore(days) ?? null}),
        (select logged_at from host_log where machine_id = ${this.#machineId}
          order by logged_at desc offset ${MAX_STORED_LINES} limit 1)
      )`;
  }
}

/** PostgreSQL takes neither NUL nor half a surrogate pair, which the trip through UTF-8 replaces. */
function lineOf(text: string): Line {
  const message = Buffer.from(text.slice(0, MAX_LINE_CHARACTERS)).toString().replaceAll('\0', '');
  return { at: new Date().toISOString(), message };
}
