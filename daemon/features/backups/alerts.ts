import { basename } from 'node:path';
import { phrase } from '../../common/phrase.js';
import { alertKey } from '../alerts/keys.js';
import type { BuiltInAlert } from '../alerts/types.js';

export const BACKUP_FAILED = 'BackupFailedAlert';
export const OLD_DATABASE = 'OldDatabaseAlert';
export const POSTGRES_REMOVED = 'PostgresRemovedAlert';
export const BACK_UP_ACTION = '__back_up';

const WEEK_SECONDS = 7 * 86_400;

export function backupFailedAlert(reason: string, isDamage: boolean): BuiltInAlert {
  return {
    key: BACKUP_FAILED,
    severity: isDamage ? 'PROBLEM' : 'WARNING',
    message: isDamage
      ? phrase`Deckhand's database is damaged, and cannot be backed up`
      : phrase`The backup of Deckhand's own data failed`,
    details: [
      { preformatted: reason },
      phrase`The earlier backups are kept. A scheduled one is tried again every hour.`,
    ],
    actions: [{ label: phrase`Back up now`, action: BACK_UP_ACTION }],
    recovery: phrase`Deckhand's own data is backed up again`,
  };
}

export function stopBackupFailedAlert(reason: string): BuiltInAlert {
  return {
    key: 'StopBackupFailedAlert',
    severity: 'WARNING',
    message: phrase`Deckhand took no backup when it last stopped`,
    details: [
      { preformatted: reason },
      phrase`Nothing is lost. Without that backup, it cannot move to a newer PostgreSQL by itself.`,
    ],
    occurrence: new Date().toISOString(),
    ttlSeconds: WEEK_SECONDS,
  };
}

export function oldDatabaseAlert(folder: string): BuiltInAlert {
  return {
    key: alertKey(OLD_DATABASE, { name: basename(folder) }),
    severity: 'INFO',
    message: phrase`Deckhand's database was moved to a newer PostgreSQL or restored, and the old one is kept`,
    details: [phrase`Remove ${folder} once you are sure that nothing is missing.`],
  };
}

export function postgresRemovedAlert(major: number): BuiltInAlert {
  return {
    key: POSTGRES_REMOVED,
    severity: 'WARNING',
    message: phrase`PostgreSQL ${major}, which runs Deckhand's database, is no longer installed`,
    details: [
      phrase`Install it again, or install a newer one and restart Deckhand, which then moves its data. A crash before that loses the changes since the last backup.`,
    ],
    recovery: phrase`Deckhand's database runs on an installed PostgreSQL again`,
  };
}
