import { BACK_UP_ACTION } from '../features/backups/alerts.js';
import { BackupSchedule, learnBackupFrequency } from '../features/backups/backup-schedule.js';
import { DatabaseWatch } from '../features/backups/database-watch.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { backupRoutes } from '../servers/api/routes/backups.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

export interface BackupsDeps {
  readonly backups: BackupSchedule;
}

export async function startBackups(
  { settings, store, log, lifecycle }: Core,
  { api, options, alerts }: ApiDeps & AlertsDeps,
): Promise<BackupsDeps> {
  const timetable = new Timetable(options);
  await learnBackupFrequency(timetable, settings.BACKUP_FREQUENCY);
  const backups = new BackupSchedule({ settings, store, alerts, timetable, log });
  api.addRoutes(backupRoutes(backups));
  alerts.defineAction(BACK_UP_ACTION, { level: 'admin', run: async () => void (await backups.takeNow()) });
  options.onChange((key) => void (key === 'timezone' && backups.reschedule()));
  // In the background, since BACKUP_DIR may be a mount that hangs.
  lifecycle.onReady(() => void backups.start());
  lifecycle.onStop(() => backups.stop());

  if (settings.DATABASE_URL === '') {
    const watch = new DatabaseWatch(settings, alerts, log, lifecycle.restart);
    lifecycle.onReady(
      () => void store.whenUp().then(() => Promise.all([watch.review(), watch.reportLastStop()])),
    );
    lifecycle.onStop(() => watch.stop());
  }
  return { backups };
}
