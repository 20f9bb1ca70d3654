import { type BackupSettings, defaultBackupDir } from '../catalog.js';
import { saveBackup } from '../save.js';
import { COPY_SETTINGS, listTables, quoteName } from '../tables.js';
import type { Sql } from '../../connect.js';

/** With the 22 s that PostgreSQL may take to end, this stays within the daemon's 75 s and the services' 90 s. */
const TIME_LIMIT_MS = 40_000;
const COMPRESS_MS = 10_000;
const STALL_TIMEOUT_MS = 10_000;

/** Holds off all writers until the connection ends. */
async function lockTables(pool: Sql): Promise<void> {
  const sql = await pool.reserve();
  await sql.unsafe(`begin; ${COPY_SETTINGS}`).simple();
  const names = (await listTables(sql)).map(({ name }) => quoteName(name));
  await sql.unsafe(`lock table ${names.join(', ')} in share mode`);
}

async function failAfter<Result>(
  limitMs: number,
  why: string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(new Error(`${why} ${limitMs / 1000} s`)), limitMs);
  return new Promise<Result>((resolve, reject) => {
    controller.signal.addEventListener('abort', () => reject(controller.signal.reason as Error));
    work(controller.signal).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

/**
 * Resolves to the path of a backup that lacks nothing for as long as `sql` stays open. It goes into the state
 * directory, since BACKUP_DIR may be unmounted before the stop, or not yet mounted at the start.
 */
export function saveAtStop(sql: Sql, settings: BackupSettings): Promise<string> {
  return failAfter(TIME_LIMIT_MS, 'it took longer than', async (signal) => {
    await failAfter(STALL_TIMEOUT_MS, 'the database did not answer for', () => lockTables(sql));
    const folder = defaultBackupDir(settings);
    const options = {
      reason: 'stop',
      folder,
      signal,
      stallTimeoutMs: STALL_TIMEOUT_MS,
      compressForMs: COMPRESS_MS,
    } as const;
    return (await saveBackup(sql, settings, options)).path;
  });
}
