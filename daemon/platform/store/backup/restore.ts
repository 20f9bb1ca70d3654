import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { writeFileAtomically } from '../../../common/files.js';
import { lockStateDir } from '../../process/state-dir.js';
import { connect, type Sql } from '../connect.js';
import { listMigrations } from '../migrate.js';
import { openStore, type StoreSettings } from '../open.js';
import { loadTables } from './load-tables.js';
import { restoreMarker } from './marker.js';
import { type BackupSummary, readBackup, verifyBackup } from './read.js';
import { loadFiles } from './state-files.js';
import { listTables } from './tables.js';

/** More than any journal takes. */
const SEQS_PER_SECOND = 1_000_000;

/** A new file system has lost+found, and the lock is ours. */
function contentsOf(stateDir: string): string[] {
  const names = existsSync(stateDir) ? readdirSync(stateDir) : [];
  return names.filter((name) => name !== 'lost+found' && name !== 'lock');
}

function requireEmptyFolder(stateDir: string): void {
  if (contentsOf(stateDir).length === 0) return;
  throw new SetupError(
    `${stateDir} is not empty. Stop the daemon and move it aside, or give another --state-dir`,
  );
}

/** A restore that failed leaves our tables, with no machine in them. */
async function isUnused(sql: Sql, schema: number): Promise<boolean> {
  const names = (await listTables(sql)).map((table) => table.name);
  if (!names.includes('machines') || !names.includes('migrations')) return names.length === 0;
  const used = await sql`select from machines union all select from migrations where version > ${schema}`;
  return used.count === 0;
}

async function requireEmptyDatabase(url: string, schema: number): Promise<void> {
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
  // The tables get the shape that they had then. The daemon's next start migrates them further.
  const opened = await openStore(settings, pino({ level: 'silent' }), backup.schema);
  const seconds = Math.max(0, Math.ceil((Date.now() - Date.parse(backup.created)) / 1000)) + 1;
  try {
    await opened.store.sql.begin(async (sql) => {
      await loadTables(sql, readBackup(file));
      // Clients may hold a seq from after the backup. It must never come to mean another event.
      await sql`update journal_head set seq = seq + ${seconds * SEQS_PER_SECOND}`;
    });
  } finally {
    await opened.close();
  }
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
  const backup = await verifyBackup(file);
  if (!listMigrations().some(({ version }) => version >= backup.schema)) {
    throw new SetupError(
      `${file} was made by Deckhand ${backup.version}. Install that version or a later one`,
    );
  }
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
