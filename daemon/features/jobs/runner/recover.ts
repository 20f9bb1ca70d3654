import { statSync } from 'node:fs';
import { folderId, isSameProcess } from '../../../platform/host/process-identity.js';
import type { Report, RunOrder } from '../protocol.js';
import { logPath } from '../spool.js';
import { Cgroup } from './cgroup.js';
import { endProcesses } from './end-processes.js';
import { commandLineOf, listProcesses } from './process-list.js';
import { type Leader, readRecord } from './record.js';

const ORPHAN_GRACE_MS = 5000;

/** A stored pid may be a later process's by now, or, in a copy of a state directory, the original's job. */
async function isOurOrphan(leader: Leader): Promise<boolean> {
  const found = (await listProcesses()).find(({ pid }) => pid === leader.pid);
  if (found?.group !== leader.pid || !isSameProcess({ pid: found.pid, uptime: found.startedAt }, leader))
    return false;
  if (leader.spool !== undefined) return leader.spool === folderId('.');
  return !(await commandLineOf(found.parent)).includes('/runner/main.js ');
}

/** What became of a job that an earlier runner may have started. */
export async function recover({ key, sameBoot, useCgroup }: RunOrder): Promise<Report> {
  const { leader, ...last } = readRecord(key) ?? { key, steps: [], logSize: 0 };
  if (last.end !== undefined) return last;

  // Nobody can collect its output or its exit code, and the next job of its queue must not run beside it.
  if (sameBoot && leader !== undefined && (await isOurOrphan(leader))) {
    const cgroup = useCgroup ? Cgroup.open(key) : undefined;
    await endProcesses({ key, since: leader.uptime, group: leader.pid, cgroup }, ORPHAN_GRACE_MS);
    cgroup?.remove();
  }
  const logSize = statSync(logPath('.', key), { throwIfNoEntry: false })?.size ?? 0;
  return { ...last, logSize, end: { how: 'interrupted', at: Date.now() } };
}
