import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { constants as zlib, gunzipSync } from 'node:zlib';
import { errorCode } from '../../../common/errors.js';
import { line } from './format.js';
import type { BackupEntry } from './read.js';

/** The database and its copies, and what describes a running process. */
const OF_THIS_RUN = /^(postgres[^/]*|backups|local|lock|daemon\.json)(\/|$)|\.new$/;
const BACKUP_START = '{"record":"deckhand-backup"';

/** Whatever is not known to be transient goes in, so that a new kind of key or certificate is never left out. */
export function belongsInBackup(path: string, withJobLogs: boolean): boolean {
  if (path.startsWith('jobs/')) return withJobLogs && /^jobs\/logs(\/|$)/.test(path);
  return !OF_THIS_RUN.test(path);
}

/** Files come and go while a backup runs, as when old job logs are pruned. */
function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}

/** By its content, since a backup that was saved in the state directory may have any name. */
async function isBackup(file: FileHandle): Promise<boolean> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(1024), 0, 1024, 0);
  let start = buffer.subarray(0, bytesRead);
  try {
    start = gunzipSync(start, { finishFlush: zlib.Z_SYNC_FLUSH });
  } catch {
    // It is not packed.
  }
  return start.toString('latin1', 0, BACKUP_START.length) === BACKUP_START;
}

async function* dumpFile(stateDir: string, path: string): AsyncGenerator<string> {
  const file = await open(join(stateDir, path), constants.O_RDONLY | constants.O_NOFOLLOW).catch(
    ignoreMissing,
  );
  if (file === undefined) return;
  try {
    if (await isBackup(file)) return;
    const { mode, size } = await file.stat();
    yield line({ record: 'file', path, mode: mode & 0o777 });
    if (size === 0) return;
    // The log of a running job would otherwise have no end.
    const pieces: AsyncIterable<Buffer> = file.createReadStream({
      start: 0,
      end: size - 1,
      autoClose: false,
    });
    for await (const piece of pieces) yield line({ record: 'bytes', base64: piece.toString('base64') });
  } finally {
    await file.close();
  }
}

/** Every regular file that is wanted. `isWanted` is asked about folders too. Links are not followed. */
export async function* dumpFiles(
  stateDir: string,
  isWanted: (path: string) => boolean,
  folder = '',
): AsyncGenerator<string> {
  const entries = await readdir(join(stateDir, folder), { withFileTypes: true }).catch(ignoreMissing);
  for (const entry of entries ?? []) {
    const path = join(folder, entry.name);
    if (!isWanted(path)) continue;
    if (entry.isDirectory()) yield* dumpFiles(stateDir, isWanted, path);
    else if (entry.isFile()) yield* dumpFile(stateDir, path);
  }
}

export async function loadFiles(stateDir: string, entries: AsyncIterable<BackupEntry>): Promise<void> {
  let file: FileHandle | undefined;
  try {
    for await (const entry of entries) {
      if (entry.record === 'bytes') await file?.appendFile(Buffer.from(entry.base64, 'base64'));
      if (entry.record !== 'file' && entry.record !== 'end') continue;
      await file?.sync();
      await file?.close();
      file = undefined;
      if (entry.record === 'end') continue;
      const path = join(stateDir, entry.path);
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      file = await open(path, 'wx', entry.mode & 0o777);
    }
  } finally {
    await file?.close();
  }
}
