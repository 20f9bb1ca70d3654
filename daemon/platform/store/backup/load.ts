import { SetupError } from '../../../common/errors.js';
import type { Sql } from '../connect.js';
import { listMigrations, migrate } from '../migrate.js';
import { loadTables } from './load-tables.js';
import { type BackupSummary, readBackup, verifyBackup } from './read.js';

/** More than any journal takes. */
const SEQS_PER_SECOND = 1_000_000;
/** For a clock that has gone back since the backup. */
const SECONDS_IF_UNKNOWN = 30 * 86_400;

/** Reads the whole file, and refuses one that is damaged or too new. */
export async function requireLoadable(file: string): Promise<BackupSummary> {
  const backup = await verifyBackup(file);
  if (listMigrations().some(({ version }) => version >= backup.schema)) return backup;
  throw new SetupError(`${file} was made by Deckhand ${backup.version}. Install that version or a later one`);
}

/**
 * Fills an unused database. The tables get the shape that they had then, and the next start migrates them further.
 * `isComplete` says that nothing has happened since the backup, so that all goes on where it was.
 */
export async function loadDatabase(
  pool: Sql,
  file: string,
  backup: BackupSummary,
  { isComplete = false } = {},
): Promise<void> {
  await migrate(pool, backup.schema);
  const age = Math.ceil((Date.now() - Date.parse(backup.created)) / 1000);
  await pool.begin(async (sql) => {
    await loadTables(sql, readBackup(file));
    if (isComplete) return;
    // Clients may hold a seq from after the backup. It must never come to mean another event.
    await sql`update journal_head set seq = seq + ${(age < 0 ? SECONDS_IF_UNKNOWN : age + 1) * SEQS_PER_SECOND}`;
  });
}
