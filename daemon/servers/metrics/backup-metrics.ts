import type { BackupStatus } from '../../features/backups/backup-schedule.js';
import { type Metric, metric } from './exposition.js';

export function backupMetrics({ last, failure, isOverdue }: BackupStatus, now: number): Metric[] {
  const age = last && Math.max(0, now - last.created.getTime() / 1000);
  return [
    metric('backup_age_seconds', "Age of the newest backup of the daemon's own data.", [[age]]),
    metric('backup_size_bytes', 'Size of that backup.', [[last?.bytes]]),
    metric('backup_failed', 'Whether the latest try failed.', [[failure !== undefined]]),
    metric('backup_overdue', 'Whether two scheduled backups in a row are missing.', [[isOverdue]]),
  ];
}
