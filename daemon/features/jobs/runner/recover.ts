import { statSync } from 'node:fs';
import type { Report, RunOrder } from '../protocol.js';
import { logPath } from '../spool.js';
import { endGroup, isStillRunning } from './process-group.js';
import { readRecord } from './record.js';

const ORPHAN_GRACE_MS = 5000;

/** What became of a job that an earlier runner may have started. */
export async function recover({ key, sameBoot }: RunOrder): Promise<Report> {
  const { leader, ...last } = readRecord(key) ?? { key, steps: [], logSize: 0 };
  if (last.end !== undefined) return last;

  // Nobody can collect its output or its exit code, and the next job of its queue must not run beside it.
  if (sameBoot && leader !== undefined && (await isStillRunning(leader))) {
    await endGroup(leader.pid, ORPHAN_GRACE_MS);
  }
  const logSize = statSync(logPath('.', key), { throwIfNoEntry: false })?.size ?? 0;
  return { ...last, logSize, end: { how: 'interrupted', at: Date.now() } };
}
