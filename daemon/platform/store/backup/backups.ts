import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Logger } from 'pino';
import { errorMessage, Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Sql } from '../connect.js';
import { type BackupHost, dump, takeSnapshot } from './dump.js';
import { sealed } from './format.js';

/** Each holds a connection, and a snapshot that keeps old rows from being cleaned up. */
const MAX_RUNNING = 2;
const STALL_TIMEOUT_MS = 60_000;

/** Streams backups while the daemon goes on working. */
export class Backups {
  readonly #sql: Sql;
  readonly #host: BackupHost;
  readonly #log: Logger;
  #running = 0;

  constructor(sql: Sql, host: BackupHost, log: Logger) {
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
    const text = sealed(dump(snapshot, this.#host, withJobLogs), () => stall.refresh());
    return pipeline(text, gzip, (error) => {
      clearTimeout(stall);
      void snapshot.end().then(() => (this.#running -= 1));
      if (error) this.#log.warn({ user: username, reason: errorMessage(error) }, 'A backup was cut short');
      else this.#log.info({ user: username }, 'Made a backup');
    });
  }
}
