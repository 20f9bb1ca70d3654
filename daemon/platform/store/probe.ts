import { errorCode } from '../../common/errors.js';
import { listTables, quoteName } from './backup/tables.js';
import { connect, type DatabaseAddress, type Sql } from './connect.js';
import { DatabaseSockets } from './sockets.js';

/** After so many seconds without an answer, the store counts as down. */
const LATE_SECONDS = 8;
/** After so many, whoever still waits on it is told so. */
const HUNG_SECONDS = 15;
/** Short, so that the probes of an idle daemon also show that the server still takes connections. */
const IDLE_SECONDS = 10;
const UNANSWERED = /^(CONNECT_TIMEOUT|CONNECTION_SILENT)$/;

/**
 * Does what every write does: takes the journal's lock and commits. A row can be changed in place on a full disk,
 * so it also makes PostgreSQL write a temporary file.
 */
export async function tryWrite(sql: Sql): Promise<void> {
  await sql.unsafe(`
    set local lock_timeout = '${LATE_SECONDS}s';
    set local work_mem = '64kB';
    select count(*) from generate_series(1, 5000);
    update journal_head set seq = seq`);
}

/** Meets a damaged or missing page of any table. Of an index, it meets only the first. */
export async function readEveryTable(sql: Sql): Promise<void> {
  for (const { name } of await listTables(sql)) {
    await sql.unsafe(`
      set local enable_indexscan = off; set local enable_bitmapscan = off;
      select count(*) from ${quoteName(name)}`);
  }
}

export interface ProbeEvents {
  onLate(): void;
  onHung(): void;
  /** The server has answered, if only with an error. */
  onAnswer(): void;
}

/** Tries a write on a connection of its own, since a pool that is merely busy is not an outage. */
export class Probe {
  readonly sql: Sql;
  readonly #sockets = new DatabaseSockets();
  readonly #events: ProbeEvents;
  #running: Promise<void> | undefined;
  #ticker: NodeJS.Timeout | undefined;

  constructor(address: DatabaseAddress, events: ProbeEvents) {
    this.sql = connect(address, this.#sockets, IDLE_SECONDS);
    this.#events = events;
  }

  /** Rejects with the reason why the database takes no write. */
  run(): Promise<void> {
    return (this.#running ??= this.#run().finally(() => (this.#running = undefined)));
  }

  async close(): Promise<void> {
    clearInterval(this.#ticker);
    await this.sql.end({ timeout: 0 });
  }

  async #run(): Promise<void> {
    // Ticks are counted, not time, so that a pause of this process is not held against the database.
    let seconds = 0;
    this.#ticker ??= setInterval(() => this.#unansweredFor(++seconds), 1000).unref();
    try {
      await tryWrite(this.sql);
      this.#answered();
    } catch (error) {
      if (!UNANSWERED.test(errorCode(error) ?? '')) this.#answered();
      throw error;
    }
  }

  #answered(): void {
    clearInterval(this.#ticker);
    this.#ticker = undefined;
    this.#events.onAnswer();
  }

  #unansweredFor(seconds: number): void {
    if (seconds === LATE_SECONDS) this.#events.onLate();
    if (seconds % HUNG_SECONDS !== 0) return;
    this.#events.onHung();
    this.#sockets.destroyAll();
  }
}
