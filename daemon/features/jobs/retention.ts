import { opendir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Clock } from '../../platform/process/clock.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { Identity } from './identity.js';
import { JOB_MODEL, logSizeOf, toJobObject } from './model.js';
import { commandBytes } from './requests.js';
import { fromRow, type JobRow } from './rows.js';
import { logPath, LOGS_FOLDER, spoolKey, submittedAt } from './spool.js';
import type { Job } from './types.js';

const HOUR_MS = 3_600_000;
const FIRST_PASS_MS = 5000;
const BATCH_SIZE = 200;
/** About what a row and its index entries take beside the commands. */
const ROW_BYTES = 1024;
/** A pass is due when this share of a size limit has been added since the last. */
const SLACK = 1 / 16;

export interface RetentionSettings {
  readonly JOB_HISTORY_DAYS: number;
  readonly JOB_HISTORY_SIZE: number;
  readonly JOB_LOGS_TOTAL_SIZE: number;
}

interface Expired {
  id: number;
  id_in_spool: number;
  created_at: Date;
  has_log: boolean;
  drop_row: boolean;
}

/** Deletes this host's oldest finished jobs and logs, by age and by size. */
export class Retention {
  readonly #store: Store;
  readonly #identity: Identity;
  readonly #settings: RetentionSettings;
  readonly #clock: Clock;
  readonly #log: Logger;
  #growth = 0;
  #passes = Promise.resolve();
  #isDue = false;
  #isStopped = false;
  #timer?: NodeJS.Timeout;

  constructor(store: Store, identity: Identity, settings: RetentionSettings, clock: Clock, log: Logger) {
    this.#store = store;
    this.#identity = identity;
    this.#settings = settings;
    this.#clock = clock;
    this.#log = log;
  }

  start(delayMs = FIRST_PASS_MS): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#schedule(() => this.#prune().then(() => this.#removeStrayLogs()));
      this.start(HOUR_MS);
    }, delayMs).unref();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await this.#store.unlessDown(this.#passes);
  }

  count(finished: Job): void {
    this.#growth += logSizeOf(finished) / this.#settings.JOB_LOGS_TOTAL_SIZE;
    this.#growth += (ROW_BYTES + commandBytes(finished)) / this.#settings.JOB_HISTORY_SIZE;
    if (this.#growth < SLACK || this.#isDue) return;
    this.#isDue = true;
    this.#schedule(() => this.#prune());
  }

  #schedule(pass: () => Promise<void>): void {
    this.#passes = this.#passes
      .then(() => void (this.#isDue = false))
      .then(() => (this.#isStopped || !this.#store.isUp ? undefined : pass()))
      .catch((error) => this.#log.warn(`Could not prune old jobs: ${errorMessage(error)}`));
  }

  async #prune(): Promise<void> {
    this.#growth = 0;
    const expired = await this.#findExpired();
    while (expired.length > 0 && !this.#isStopped) {
      const batch = expired.splice(0, BATCH_SIZE);
      // Files first: that frees the room which the transaction may need, and a crash leaves no file behind.
      for (const { id_in_spool: id, created_at } of batch.filter((job) => job.has_log)) {
        await rm(logPath(this.#identity.spool, spoolKey({ id, createdAt: +created_at })), { force: true });
      }
      await this.#store.write((tx) => dropExpired(tx, batch));
    }
  }

  async #findExpired(): Promise<Expired[]> {
    const { JOB_HISTORY_DAYS, JOB_HISTORY_SIZE, JOB_LOGS_TOTAL_SIZE } = this.#settings;
    return this.#store.sql<Expired[]>`
      select id, id_in_spool, created_at, has_log, drop_row from (
        select id, coalesce(id_in_spool, id) as id_in_spool, created_at, log_size > 0 and not log_pruned as has_log,
          finished_at < ${this.#clock.pruneBefore(JOB_HISTORY_DAYS)}
            or sum(${ROW_BYTES}::int + pg_column_size(commands) + coalesce(pg_column_size(secrets), 0)) over newer > ${JOB_HISTORY_SIZE}::bigint as drop_row,
          sum(log_size) filter (where not log_pruned) over newer > ${JOB_LOGS_TOTAL_SIZE}::bigint as drop_log
        from jobs where machine_id = ${this.#identity.machineId} and state = 'finished'
        window newer as (order by finished_at desc, id desc)
      ) as finished
      where drop_row or (has_log and drop_log) order by id`;
  }

  /** Logs that are older than every job of ours come from a database that was since replaced. */
  async #removeStrayLogs(): Promise<void> {
    const cutoff = this.#clock.pruneBefore(0).getTime() - HOUR_MS;
    const [row] = await this.#store.sql<{ oldest: Date | null }[]>`
      select min(created_at) as oldest from jobs where machine_id = ${this.#identity.machineId}`;
    const oldest = Math.min(cutoff, row?.oldest?.getTime() ?? cutoff);
    const folder = join(this.#identity.spool, LOGS_FOLDER);
    try {
      for await (const { name } of await opendir(folder)) {
        if (submittedAt(name) < oldest) await rm(join(folder, name), { force: true });
      }
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
    }
  }
}

async function dropExpired(tx: Transaction, batch: readonly Expired[]): Promise<void> {
  const ids = (dropsRow: boolean): number[] =>
    batch.filter((job) => job.drop_row === dropsRow).map(({ id }) => id);
  const deleted = await tx.sql<
    { id: number }[]
  >`delete from jobs where id = any(${ids(true)}::bigint[]) returning id`;
  for (const { id } of deleted) tx.publishDelete(JOB_MODEL, id);
  const pruned = await tx.sql<JobRow[]>`
    update jobs set log_pruned = true where id = any(${ids(false)}::bigint[]) returning *`;
  for (const row of pruned) tx.publish(JOB_MODEL, toJobObject(fromRow(row).job), false);
}

/** For the transaction that deletes a machine. */
export async function deleteJobsOf(tx: Transaction, machineId: number): Promise<void> {
  const deleted = await tx.sql<
    { id: number }[]
  >`delete from jobs where machine_id = ${machineId} returning id`;
  for (const { id } of deleted) tx.publishDelete(JOB_MODEL, id);
}
