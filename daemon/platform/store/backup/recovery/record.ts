// postgres.json says that the state directory has had a database, and which backup holds all of it.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, writeFileAtomically } from '../../../../common/files.js';
import { defaultBackupDir } from '../catalog.js';
import { clusterDataDir } from '../../cluster/layout.js';

export interface ClusterRecord {
  /** The backup of the last stop, and the checksum that pg_control had after it. Any later start changes that. */
  readonly stop?: { readonly backup: string; readonly control: string };
  /** Why the last stop took none. */
  readonly stopFailure?: string;
}

export function recordFile(stateDir: string): string {
  return join(stateDir, 'postgres.json');
}

export function readRecord(stateDir: string): ClusterRecord {
  try {
    return (JSON.parse(readTextIfPresent(recordFile(stateDir)) ?? '{}') as ClusterRecord | null) ?? {};
  } catch {
    return {};
  }
}

export function writeRecord(stateDir: string, record: ClusterRecord): void {
  writeFileAtomically(recordFile(stateDir), `${JSON.stringify(record)}\n`);
}

/** Empty if it cannot be read. */
export function controlChecksum(stateDir: string): string {
  try {
    const control = readFileSync(join(clusterDataDir(stateDir), 'global/pg_control'));
    return createHash('sha256').update(control).digest('hex');
  } catch {
    return '';
  }
}

/** The backup that lacks nothing of the stopped cluster, if there is one. */
export function findCompleteBackup(stateDir: string): string | undefined {
  const { stop } = readRecord(stateDir);
  if (!stop?.control || stop.control !== controlChecksum(stateDir)) return undefined;
  const path = join(defaultBackupDir({ STATE_DIR: stateDir }), stop.backup);
  return existsSync(path) ? path : undefined;
}
