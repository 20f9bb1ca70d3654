import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { writeFileAtomically } from '../../../common/files.js';
import { lockStateDir } from '../../process/state-dir.js';
import { connect, type Sql } from '../connect.js';
import { openStore, type StoreSettings } from '../open.js';
import { loadDatabase, requireLoadable } from './load.js';
import { restoreMarker } from './marker.js';
import { type BackupSummary, readBackup } from './read.js';
import { loadFiles } from './state-files.js';
import { listTables } from './tables.js';

/** A new file system has lost+found, and the lock is ours. */
function contentsOf(stateDir: string): string[] {
  const names = existsSync(stateDir) ? readdirSync(stateDir) : [];
  return names.filter((name) => name !== 'lost+found' && name !== 'lock');
}

function requireEmptyFolder(stateDir: string): void {
  if (contentsOf(stateDir).length === 0) return;
  throw new SetupError(
    `${stateDir} is not empty. Replace only its database with --database-only, or stop the daemon and move it aside, or give another --state-dir`,
  );
}

/** A restore that failed leaves our tables, with no machine in them. */
async function isUnused(sql: Sql, schema: number): Promise<boolean> {
  const names = (await listTables(sql)).map((table) => table.name);
  if (!names.includes('machines') || !names.includes('migrations')) return names.length === 0;
  const used =
    await sql`select from machines union all select from migrations where abs(version) > ${schema}`;
  return used.count === 0;
}

export async function requireEmptyDatabase(url: string, schema: number): Promise<void> {
  const sql = connect(url);
  const isEmpty = await isUnused(sql, schema)
    .catch((cause: unknown) => {
      throw new SetupError(`Cannot open the database at DATABASE_URL: ${errorMessage(cause)}`, { cause });
    })
    .finally(() => sql.end());
  if (isEmpty) return;
  throw new SetupError(
    'The database at DATABASE_URL is not empty. Give an empty one, or keep it with --files-only',
  );
}

async function restoreDatabase(file: string, backup: BackupSummary, settings: StoreSettings): Promise<void> {
  const opened = await openStore(settings, pino({ level: 'silent' }), backup.schema);
  await loadDatabase(opened.store.sql, file, backup).finally(() => opened.close());
}

/** Checks the whole file and the target first. If it fails later, it leaves the state directory empty. */
export async function restoreBackup(
  file: string,
  settings: StoreSettings,
  filesOnly: boolean,
): Promise<BackupSummary> {
  const { STATE_DIR: stateDir, DATABASE_URL: url } = settings;
  if (filesOnly && url === '')
    throw new SetupError('--files-only needs DATABASE_URL, where the data still is');
  const backup = await requireLoadable(file);
  requireEmptyFolder(stateDir);
  if (url !== '' && !filesOnly) await requireEmptyDatabase(url, backup.schema);

  const lock = await lockStateDir(stateDir);
  try {
    requireEmptyFolder(stateDir);
    try {
      writeFileAtomically(restoreMarker(stateDir), `${file}\n`);
      await loadFiles(stateDir, readBackup(file));
      if (!filesOnly) await restoreDatabase(file, backup, settings);
      rmSync(restoreMarker(stateDir));
    } catch (cause) {
      for (const name of contentsOf(stateDir)) rmSync(join(stateDir, name), { recursive: true, force: true });
      throw new SetupError(`The restore failed: ${errorMessage(cause)}`, { cause });
    }
  } finally {
    lock.release();
  }
  return backup;
}
