import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, syncPath, writeFileAtomically } from '../../common/files.js';
import type { NewRow } from '../audit/rows.js';
import type { Actor } from '../audit/types.js';
import type { IdMap } from './ids.js';
import type { JoinRequest } from './types.js';

/** How far the latest join has come. Each step is on disk before it begins, so any start knows what is left to do. */
export interface JoinRecord extends JoinRequest {
  readonly id: string;
  readonly step: 'requested' | 'copying' | 'committing' | 'committed' | 'joined' | 'failed';
  /** Empty once it is over. */
  readonly url: string;
  readonly database: string;
  readonly actor: Actor;
  readonly address: string;
  /** Milliseconds since 1970. */
  readonly requestedAt: number;
  readonly ids?: IdMap;
  readonly error?: string;
  /** Its outcome, until the audit trail has it. */
  readonly audit?: NewRow;
}

/** By its name it stays out of backups. */
export function joinFolder(stateDir: string): string {
  return join(stateDir, 'postgres.join');
}

export function readJoinRecord(stateDir: string): JoinRecord | undefined {
  const text = readTextIfPresent(join(joinFolder(stateDir), 'record.json'));
  try {
    return text === undefined ? undefined : (JSON.parse(text) as JoinRecord);
  } catch {
    // The parser's message would quote the URL.
    throw new Error(`${joinFolder(stateDir)}/record.json is damaged`);
  }
}

export function writeJoinRecord(stateDir: string, record: JoinRecord): void {
  if (mkdirSync(joinFolder(stateDir), { recursive: true, mode: 0o700 })) syncPath(stateDir);
  writeFileAtomically(join(joinFolder(stateDir), 'record.json'), `${JSON.stringify(record)}\n`);
}

export function isUnderWay(record: JoinRecord | undefined): record is JoinRecord {
  return record !== undefined && record.step !== 'joined' && record.step !== 'failed';
}
