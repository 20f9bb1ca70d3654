import { existsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { pino } from 'pino';
import { errorMessage, SetupError } from '../../../../common/errors.js';
import { within } from '../../../../common/within.js';
import { lockStateDir, StateDirBusy } from '../../../process/state-dir.js';
import { clusterSocket } from '../../cluster/layout.js';
import { connect, type Sql } from '../../connect.js';
import { migrate } from '../../migrate.js';
import type { StoreSettings } from '../../open.js';
import { Store } from '../../store.js';
import { backupDir, type BackupSettings, listBackups, readMachineId } from '../catalog.js';
import { dumpTables } from '../dump-tables.js';
import { takeSnapshot } from '../dump.js';
import { loadDatabase, requireLoadable } from '../load.js';
import { type BackupSummary, readBackup } from '../read.js';
import { requireEmptyDatabase } from '../restore.js';
import { buildReplacement, replacementDir, swapIn } from './replace.js';

const READ_TIMEOUT_MS = 120_000;
const SWAP_TIMEOUT_MS = 90_000;
const POLL_MS = 100;

export interface ChosenBackup {
  readonly file: string;
  readonly summary: BackupSummary;
}

/** The newest of this host's backups that is whole. */
export async function chooseLatest(
  settings: BackupSettings,
  warn: (text: string) => void,
): Promise<ChosenBackup> {
  const { backups, errors } = await listBackups(settings);
  // What is in that folder may be newer than all that could be listed.
  if (errors.length > 0)
    throw new SetupError(
      `Cannot list the backups: ${errorMessage(errors[0])}. Fix that, or name a file with --database-only`,
    );
  for (const { path } of backups) {
    try {
      return { file: path, summary: await requireLoadable(path) };
    } catch (error) {
      warn(`Passing over a backup: ${errorMessage(error)}`);
    }
  }
  throw new SetupError(
    `${backupDir(settings)} has no whole backup of ${settings.STATE_DIR}. Name a file to restore`,
  );
}

/** The keys and secrets in the state directory only fit a database of the same host. */
async function requireOwnBackup(file: string, stateDir: string): Promise<void> {
  let isNext = false;
  for await (const entry of readBackup(file)) {
    if (
      isNext &&
      entry.record === 'bytes' &&
      Buffer.from(entry.base64, 'base64').toString().trim() === readMachineId(stateDir)
    )
      return;
    isNext = entry.record === 'file' && entry.path === 'machine-id';
  }
  throw new SetupError(
    `${file} is not a backup of ${stateDir}. Restore it without --database-only, into an empty state directory`,
  );
}

/** Whether a server runs on the cluster and can read all its rows. */
async function isSound(stateDir: string): Promise<boolean> {
  const sql = connect({ path: clusterSocket(stateDir) });
  const readAll = async (): Promise<boolean> => {
    const chunks = dumpTables((await takeSnapshot(sql)).sql);
    while (!(await chunks.next()).done);
    return true;
  };
  const isRead = await within(
    READ_TIMEOUT_MS,
    readAll().catch(() => false),
  );
  await sql.end({ timeout: 0 });
  return isRead === true;
}

export interface RestoreOptions {
  readonly force: boolean;
  /** Notes the restore in the restored database. */
  readonly record: (store: Store) => Promise<void>;
}

async function load(sql: Sql, { file, summary }: ChosenBackup, { record }: RestoreOptions): Promise<void> {
  await loadDatabase(sql, file, summary);
  // They may have run since. With the id of no spool, they are reported as interrupted.
  await sql`update jobs set spool_id = 'restored' where state <> 'finished'`;
  await migrate(sql);
  await record(new Store(sql, pino({ level: 'silent' })));
}

/** Resolves to whether the replacement is in place. A running daemon sees it, and restarts. */
async function putInPlace(stateDir: string): Promise<boolean> {
  const lock = await lockStateDir(stateDir).catch((error: unknown) => {
    if (!(error instanceof StateDirBusy)) throw error;
  });
  if (lock) await swapIn(stateDir).finally(() => lock.release());
  const deadline = performance.now() + SWAP_TIMEOUT_MS;
  while (existsSync(replacementDir(stateDir)) && performance.now() < deadline) await delay(POLL_MS);
  return !existsSync(replacementDir(stateDir));
}

/**
 * Replaces the database of a state directory, whose files stay, while its daemon runs or not. The old cluster is
 * kept. Resolves to false if the daemon has yet to take the new one up.
 */
export async function restoreDatabase(
  backup: ChosenBackup,
  settings: StoreSettings & BackupSettings,
  options: RestoreOptions,
): Promise<boolean> {
  const { STATE_DIR: stateDir, DATABASE_URL: url } = settings;
  await requireOwnBackup(backup.file, stateDir);
  if (url !== '') {
    await requireEmptyDatabase(url, backup.summary.schema);
    const sql = connect(url);
    await load(sql, backup, options).finally(() => sql.end({ timeout: 0 }));
    return true;
  }
  if (!options.force && (await isSound(stateDir))) {
    throw new SetupError(
      `The database is running, and all its rows can be read. To go back to ${backup.summary.created} anyway, add --force`,
    );
  }
  await buildReplacement(settings, (sql) => load(sql, backup, options)).catch((cause: unknown) => {
    throw new SetupError(`The restore failed, and changed nothing: ${errorMessage(cause)}`, { cause });
  });
  return putInPlace(stateDir);
}
