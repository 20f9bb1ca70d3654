import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Logger } from 'pino';
import type { ReservedSql } from 'postgres';
import { errorMessage, Refusal } from '../../../common/errors.js';
import { VERSION } from '../../../common/package.js';
import { phrase } from '../../../common/phrase.js';
import type { Sql } from '../connect.js';
import { dumpTables } from './dump-tables.js';
import { FORMAT, line, sealed } from './format.js';
import { belongsInBackup, dumpFiles } from './state-files.js';
import { COPY_SETTINGS } from './tables.js';

/** Each holds a connection, and a snapshot that keeps old rows from being cleaned up. */
const MAX_RUNNING = 2;
const STALL_TIMEOUT_MS = 60_000;

interface Snapshot {
  readonly sql: ReservedSql;
  readonly schema: number;
  /** Safe to call again. */
  end(): Promise<void>;
}

async function takeSnapshot(pool: Sql): Promise<Snapshot> {
  const sql = await pool.reserve();
  let ending: Promise<void> | undefined;
  const release = (): void => void sql.release();
  const end = (): Promise<void> => (ending ??= sql`rollback`.then(release, release));
  try {
    await sql.unsafe(`begin isolation level repeatable read read only; ${COPY_SETTINGS}`).simple();
    const [{ schema }] = await sql<[{ schema: number }]>`select max(version) as schema from migrations`;
    return { sql, schema, end };
  } catch (error) {
    await end();
    throw error;
  }
}

/** Streams backups while the daemon goes on working. */
export class Backups {
  readonly #sql: Sql;
  readonly #host: { readonly name: string; readonly stateDir: string };
  readonly #log: Logger;
  #running = 0;

  constructor(sql: Sql, host: { readonly name: string; readonly stateDir: string }, log: Logger) {
    this.#sql = sql;
    this.#host = host;
    this.#log = log;
  }

  /** Rejects if the backup cannot begin. A later failure destroys the stream. */
  async start(username: string, { withJobLogs }: { withJobLogs: boolean }): Promise<Readable> {
    if (this.#running >= MAX_RUNNING)
      throw new Refusal('tooMany', phrase`${MAX_RUNNING} backups are already running`);
    this.#running += 1;
    const snapshot = await takeSnapshot(this.#sql).catch((error: unknown) => {
      this.#running -= 1;
      throw error;
    });

    const gzip = createGzip({ level: 3 });
    const stall = setTimeout(
      () => gzip.destroy(new Error('The client stopped reading')),
      STALL_TIMEOUT_MS,
    ).unref();
    const text = sealed(this.#contents(snapshot, withJobLogs), () => stall.refresh());
    return pipeline(text, gzip, (error) => {
      clearTimeout(stall);
      void snapshot.end().then(() => (this.#running -= 1));
      if (error) this.#log.warn({ user: username, reason: errorMessage(error) }, 'A backup was cut short');
      else this.#log.info({ user: username }, 'Made a backup');
    });
  }

  async *#contents(snapshot: Snapshot, withJobLogs: boolean): AsyncGenerator<string | Buffer> {
    const about = { version: VERSION, created: new Date().toISOString(), machine: this.#host.name };
    yield line({ record: 'deckhand-backup', format: FORMAT, ...about, schema: snapshot.schema });
    yield* dumpTables(snapshot.sql);
    await snapshot.end();
    yield* dumpFiles(this.#host.stateDir, (path) => belongsInBackup(path, withJobLogs));
  }
}
