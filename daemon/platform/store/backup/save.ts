import { mkdir, open, rename, rm, statfs } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { formatBytes } from '../../../common/human.js';
import type { Sql } from '../connect.js';
import {
  backupDir,
  backupName,
  type BackupReason,
  type BackupSettings,
  DRAFT_SUFFIX,
  type KeptBackup,
  pruneAfter,
  removeDrafts,
} from './catalog.js';
import { dump, takeSnapshot } from './dump.js';
import { sealed } from './format.js';
import { packed } from './pack.js';

const STALL_TIMEOUT_MS = 120_000;
/** A backup must not be what fills the disk of the database. */
export const MIN_FREE_BYTES = 32 * 1024 * 1024;
const BYTES_BETWEEN_LOOKS = 4 * 1024 * 1024;

export interface SaveOptions {
  readonly reason: BackupReason;
  /** BACKUP_DIR unless given. */
  readonly folder?: string;
  readonly signal?: AbortSignal;
  readonly stallTimeoutMs?: number;
  /** Compressing is most of the work, so what is left after this long is stored as it is. */
  readonly compressForMs?: number;
}

interface SavePlan extends SaveOptions {
  readonly folder: string;
  readonly signal: AbortSignal;
}

async function requireRoom(folder: string): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(folder);
  // Some network and FUSE file systems report no sizes.
  if (blocks > 0 && bavail * bsize < MIN_FREE_BYTES)
    throw new Error(`less than ${formatBytes(MIN_FREE_BYTES)} is free in ${folder}`);
}

async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r');
  // Not every network file system can.
  await handle.sync().catch(() => undefined);
  await handle.close();
}

async function writeDraft(
  text: AsyncIterable<string | Buffer>,
  draft: string,
  { folder, signal, compressForMs }: SavePlan,
): Promise<number> {
  const file = await open(draft, 'wx', 0o600);
  let [bytes, lookedAt] = [0, 0];
  const write = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of chunks) {
      await file.appendFile(chunk);
      bytes += chunk.length;
      if (bytes - lookedAt < BYTES_BETWEEN_LOOKS) continue;
      lookedAt = bytes;
      await requireRoom(folder);
    }
  };
  try {
    await pipeline(packed(text, compressForMs), write, { signal });
    await file.sync();
    return bytes;
  } finally {
    await file.close();
  }
}

async function save(
  sql: Sql,
  settings: BackupSettings,
  plan: SavePlan,
  onProgress: () => void,
): Promise<KeptBackup> {
  const { reason, folder } = plan;
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await removeDrafts(settings, folder, reason);
  await requireRoom(folder);
  const snapshot = await takeSnapshot(sql);
  const name = backupName(settings, snapshot.created, reason);
  const path = join(folder, name);
  const draft = path + DRAFT_SUFFIX;
  try {
    const text = sealed(
      dump(snapshot, { name: hostname(), stateDir: settings.STATE_DIR }, false),
      onProgress,
    );
    const bytes = await writeDraft(text, draft, plan);
    await rename(draft, path);
    await syncFolder(folder);
    const made = { name, path, reason, created: snapshot.created, bytes };
    await pruneAfter(settings, folder, made);
    return made;
  } finally {
    void snapshot.end();
    await rm(draft, { force: true });
  }
}

/**
 * Writes a backup without the jobs' output, and then removes the oldest of its kind. It rejects at the signal or
 * after a stall, even while a query or the disk still hangs.
 */
export async function saveBackup(
  sql: Sql,
  settings: BackupSettings,
  options: SaveOptions,
): Promise<KeptBackup> {
  const { folder = backupDir(settings), signal: given, stallTimeoutMs = STALL_TIMEOUT_MS } = options;
  given?.throwIfAborted();
  const controller = new AbortController();
  const { signal } = controller;
  const stalled = new Error(`the database or the disk did not answer for ${stallTimeoutMs / 1000} s`);
  const stall = setTimeout(() => controller.abort(stalled), stallTimeoutMs);
  const passOn = (): void => controller.abort(given?.reason);
  given?.addEventListener('abort', passOn);
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason as Error));
      save(sql, settings, { ...options, folder, signal }, () => stall.refresh()).then(resolve, reject);
    });
  } finally {
    clearTimeout(stall);
    given?.removeEventListener('abort', passOn);
  }
}
