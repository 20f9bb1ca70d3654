// A job's record is a file of JSON lines, of which the last whole one counts. That it exists says the job has started.
import { closeSync, openSync, readdirSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../../common/errors.js';
import type { Report } from '../protocol.js';
import { RECORDS_FOLDER } from '../spool.js';

/** The first process of a command's group. Its start, in seconds since boot, tells it from a later one of that id. */
export interface Leader {
  readonly pid: number;
  readonly uptime: number;
  /** The `folderId` of the spool. Runners of version 1 do not note it. */
  readonly spool?: string;
}

export interface JobRecord extends Report {
  readonly leader?: Leader;
}

/** Wins the right to start a job, which only one call ever does. */
export function createRecord(key: string): boolean {
  try {
    closeSync(openSync(join(RECORDS_FOLDER, key), 'wx', 0o600));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/** False if it is worth trying again, as on a full disk. */
export function appendRecord(record: JobRecord): boolean {
  try {
    // The leading newline separates this line from one that a full disk cut short.
    writeFileSync(join(RECORDS_FOLDER, record.key), `\n${JSON.stringify(record)}`, {
      flag: 'a',
      mode: 0o600,
    });
    return true;
  } catch (error) {
    return errorCode(error) === 'ENOENT';
  }
}

export function readRecord(key: string): JobRecord | undefined {
  for (const line of readFileSync(join(RECORDS_FOLDER, key), 'utf8').split('\n').reverse()) {
    try {
      return JSON.parse(line) as JobRecord;
    } catch {
      // Cut short by a crash or a full disk.
    }
  }
  return undefined;
}

export function listRecords(): string[] {
  return readdirSync(RECORDS_FOLDER);
}

export function removeRecord(key: string): void {
  try {
    unlinkSync(join(RECORDS_FOLDER, key));
  } catch {
    // It never existed, or the next connection sweeps it up.
  }
}
