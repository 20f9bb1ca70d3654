// The backups that the daemon keeps. A file's name says all that is needed of it, so they can be listed with no
// database, and hosts may share a folder.
import { createHash } from 'node:crypto';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../../common/errors.js';
import { readTextIfPresent } from '../../../common/files.js';
import type { Settings } from '../../config/schema.js';

export const BACKUP_REASONS = ['scheduled', 'manual', 'migration', 'stop'] as const;
export type BackupReason = (typeof BACKUP_REASONS)[number];

export const DEFAULT_FOLDER = 'backups';
export const DRAFT_SUFFIX = '.new';
const NAME = /^deckhand-backup-(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d\.\d{3})Z-([a-z]+)-([0-9a-f]{8})\.gz$/;
const KEPT = { scheduled: 7, manual: 3, migration: 3, stop: 1 };
const CLOCK_TOLERANCE_MS = 3_600_000;

export type BackupSettings = Pick<Settings, 'STATE_DIR'> &
  Partial<Pick<Settings, 'BACKUP_DIR' | 'BACKUP_KEEP'>>;

export interface KeptBackup {
  readonly name: string;
  readonly path: string;
  readonly reason: BackupReason;
  readonly created: Date;
  readonly bytes: number;
}

export function defaultBackupDir({ STATE_DIR }: BackupSettings): string {
  return join(STATE_DIR, DEFAULT_FOLDER);
}

export function backupDir(settings: BackupSettings): string {
  return settings.BACKUP_DIR || defaultBackupDir(settings);
}

export function readMachineId(stateDir: string): string {
  return readTextIfPresent(join(stateDir, 'machine-id'))?.trim() ?? '';
}

function hostTag({ STATE_DIR }: BackupSettings): string {
  return createHash('sha256').update(readMachineId(STATE_DIR)).digest('hex').slice(0, 8);
}

export function backupName(settings: BackupSettings, created: Date, reason: BackupReason): string {
  return `deckhand-backup-${created.toISOString().replace(/[-:]/g, '')}-${reason}-${hostTag(settings)}.gz`;
}

/** Undefined for any file but this host's own backups. */
function parseName(name: string, ownTag: string): Pick<KeptBackup, 'created' | 'reason'> | undefined {
  const [, year, month, day, hour, minute, second, word, tag] = NAME.exec(name) ?? [];
  const reason = BACKUP_REASONS.find((candidate) => candidate === word);
  const created = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  return tag === ownTag && reason && !Number.isNaN(created.getTime()) ? { created, reason } : undefined;
}

function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}

/** One dated in the future was made by a wrong clock, and must not pass for the newest until then. */
export function newestFirst(backups: readonly KeptBackup[]): KeptBackup[] {
  const limit = Date.now() + CLOCK_TOLERANCE_MS;
  const isFuture = ({ created }: KeptBackup): number => Number(created.getTime() > limit);
  return backups.toSorted((a, b) => isFuture(a) - isFuture(b) || b.created.getTime() - a.created.getTime());
}

export async function listFolder(settings: BackupSettings, folder: string): Promise<KeptBackup[]> {
  const [backups, tag]: [KeptBackup[], string] = [[], hostTag(settings)];
  for (const name of (await readdir(folder).catch(ignoreMissing)) ?? []) {
    const [about, path] = [parseName(name, tag), join(folder, name)];
    const stats = about && (await stat(path).catch(ignoreMissing));
    if (about && stats?.isFile()) backups.push({ name, path, ...about, bytes: stats.size });
  }
  return newestFirst(backups);
}

export interface BackupListing {
  /** The newest first. */
  readonly backups: KeptBackup[];
  /** Why a folder could not be read. */
  readonly errors: unknown[];
}

/** Of BACKUP_DIR, and of the state directory, which has at least the backup of the last stop. */
export async function listBackups(settings: BackupSettings): Promise<BackupListing> {
  const errors: unknown[] = [];
  const lists = [...new Set([backupDir(settings), defaultBackupDir(settings)])].map((folder) =>
    listFolder(settings, folder).catch((error: unknown) => (errors.push(error), [])),
  );
  return { backups: newestFirst((await Promise.all(lists)).flat()), errors };
}

/** Each reason has a count of its own, so that restarts and backups by hand push no daily one out. */
export async function pruneAfter(settings: BackupSettings, folder: string, made: KeptBackup): Promise<void> {
  const kept = (made.reason === 'scheduled' && settings.BACKUP_KEEP) || KEPT[made.reason];
  const older = (await listFolder(settings, folder)).filter(
    ({ reason, name }) => reason === made.reason && name !== made.name,
  );
  for (const { path } of older.slice(kept - 1)) await rm(path, { force: true });
}

/** What a crash has left. */
export async function removeDrafts(
  settings: BackupSettings,
  folder: string,
  reason: BackupReason,
): Promise<void> {
  const tag = hostTag(settings);
  for (const name of await readdir(folder)) {
    if (name.endsWith(DRAFT_SUFFIX) && parseName(name.slice(0, -DRAFT_SUFFIX.length), tag)?.reason === reason)
      await rm(join(folder, name), { force: true });
  }
}
