import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../../../common/errors.js';
import { backupDir, type BackupSettings, defaultBackupDir } from '../catalog.js';
import { saveBackup } from '../save.js';
import type { Sql } from '../../connect.js';
import { needsMigration } from '../../migrate.js';
import { isDamage } from './advice.js';

/** An older Deckhand refuses a migrated database, so this backup is the only way back. Without it, none is migrated. */
export async function backUpBeforeMigration(
  sql: Sql,
  settings: BackupSettings,
  log: Logger,
  upTo?: number,
): Promise<void> {
  if (!(await needsMigration(sql, upTo))) return;
  let failure: unknown;
  for (const folder of new Set([backupDir(settings), defaultBackupDir(settings)])) {
    try {
      const { path } = await saveBackup(sql, settings, { reason: 'migration', folder });
      return log.info(`Saved ${path} before migrating the database`);
    } catch (error) {
      if (isDamage(error)) throw error;
      log.warn(`Cannot save a backup in ${folder}: ${errorMessage(error)}`);
      failure = error;
    }
  }
  throw new SetupError(
    `The database is not migrated, since the backup before that failed: ${errorMessage(failure)}. Make room, or set BACKUP_DIR`,
    { cause: failure },
  );
}
