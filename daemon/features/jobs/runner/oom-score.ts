import { openSync, readFileSync, writeSync } from 'node:fs';

const FILE = '/proc/self/oom_score_adj';
/** Counts as half of the host's memory, so the kernel ends a job before the daemon or its database. */
const JOB_SCORE = 500;

function openScore(): { file: number; own: string } | undefined {
  try {
    const own = readFileSync(FILE, 'utf8').trim();
    return Number(own) < JOB_SCORE ? { file: openSync(FILE, 'r+'), own } : undefined;
  } catch {
    return undefined;
  }
}

const score = openScore();

function setScore(file: number, value: string): void {
  try {
    writeSync(file, value, 0);
  } catch {
    // A container may forbid it, and the job runs all the same.
  }
}

/** The runner takes the score for the fork alone: a child that got it afterwards may have forked already. */
export function withJobOomScore<Result>(spawn: () => Result): Result {
  if (score === undefined) return spawn();
  setScore(score.file, String(JOB_SCORE));
  try {
    return spawn();
  } finally {
    setScore(score.file, score.own);
  }
}
