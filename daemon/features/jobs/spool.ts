import { join } from 'node:path';
import { RUNNER_VERSION } from './protocol.js';
import type { Job } from './types.js';

/** Names inside the spool, the folder that the daemon and the runner share. */
export const LOGS_FOLDER = 'logs';
export const RECORDS_FOLDER = 'records';
export const PIPES_FOLDER = `pipes-${RUNNER_VERSION}`;

export function runnerSocket(version: number): string {
  return version === 1 ? 'runner.sock' : `run-${version}.sock`;
}

/** Names a job in the spool. The id alone would not do: another database hands out the same ones. */
export function spoolKey(job: Pick<Job, 'id' | 'idInSpool' | 'createdAt'>): string {
  return `${job.idInSpool ?? job.id}-${job.createdAt}`;
}

export function logPath(spool: string, key: string): string {
  return join(spool, LOGS_FOLDER, `${key}.log`);
}

/** When the job of this log file was submitted, or NaN for a file that is no log. */
export function submittedAt(fileName: string): number {
  return Number(/^\d+-(\d+)\.log$/.exec(fileName)?.[1]);
}
