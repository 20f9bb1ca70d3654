import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, errorMessage, SetupError } from '../../../../common/errors.js';
import { formatDuration } from '../../../../common/human.js';
import { backupDir, type BackupSettings, listBackups } from '../catalog.js';
import { ClusterDamaged, clusterDataDir } from '../../cluster/layout.js';
import { findCompleteBackup } from './record.js';

export const RESTORE_COMMAND = 'deckhand restore --latest';

/** A page that fails its checksum or cannot be read, a broken index, or a table's file that is gone. */
export function isDamage(error: unknown): boolean {
  return error instanceof ClusterDamaged || /^(XX00[12]|58P01|58030)$/.test(errorCode(error) ?? '');
}

function formatTime(time: Date): string {
  return `${time.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}

/** Every commit writes to the WAL. */
function lastWritten(stateDir: string): Date | undefined {
  const folder = join(clusterDataDir(stateDir), 'pg_wal');
  const segments = (existsSync(folder) ? readdirSync(folder) : []).filter((name) =>
    /^[0-9A-F]{24}$/.test(name),
  );
  const times = segments.map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
  return times.length === 0 ? undefined : new Date(Math.max(...times));
}

/** Ends a sentence about a backup with what the private database has that it has not. */
export function describeLoss(stateDir: string, { path, created }: { path: string; created: Date }): string {
  if (path === findCompleteBackup(stateDir)) return 'lacks nothing';
  const lost = 'jobs, alerts, events and changes of settings, keys and stock';
  const written = lastWritten(stateDir);
  if (written === undefined || written < created) return `lacks the ${lost} after ${formatTime(created)}`;
  const span = formatDuration((written.getTime() - created.getTime()) / 1000);
  return `lacks the ${lost} of the ${span} from ${formatTime(created)} to the database's last write at ${formatTime(written)}`;
}

/** What the newest backup lacks, and how to go on from it. */
export async function restoreAdvice(settings: BackupSettings): Promise<string> {
  const { backups, errors } = await listBackups(settings);
  const unread = errors.map((error) => `Some backups cannot be listed (${errorMessage(error)}). `).join('');
  const [newest] = backups;
  if (newest === undefined) {
    return `${unread}There is no backup in ${backupDir(settings)}. With one from elsewhere, run \`deckhand restore --database-only FILE\``;
  }
  return (
    `${unread}The newest backup, ${newest.path}, ${describeLoss(settings.STATE_DIR, newest)}. ` +
    `To go on from it, run \`${RESTORE_COMMAND}\`, which keeps the present database aside`
  );
}

/** Adds the way out to an error that shows damage to the private database. Any other comes back as it is. */
export async function withRestoreAdvice(error: unknown, settings: BackupSettings): Promise<unknown> {
  if (!isDamage(error)) return error;
  const what = error instanceof ClusterDamaged ? '' : 'The database is damaged: ';
  return new SetupError(`${what}${errorMessage(error)}. ${await restoreAdvice(settings)}`, { cause: error });
}
