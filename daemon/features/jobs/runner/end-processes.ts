import { setTimeout as sleep } from 'node:timers/promises';
import type { Cgroup } from './cgroup.js';
import { environmentOf, listProcesses, type ProcessInfo } from './process-list.js';

/** Holds the job's key in the environment of each of its processes. */
export const TAG_VARIABLE = 'JOB_TAG';
const FIRST_POLL_MS = 25;
const LONGEST_POLL_MS = 250;
/** What is left after these is stuck in the kernel. */
const MAX_KILL_ROUNDS = 10;
/** ps(1) gives whole seconds. */
const START_PRECISION_SECONDS = 2;

export interface JobProcesses {
  readonly key: string;
  /** When the job began, in seconds since boot. */
  readonly since: number;
  /** The process group of the command that is running, if one is. */
  readonly group: number | undefined;
  readonly cgroup: Cgroup | undefined;
}

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

/** Those in the group or the cgroup, those with the job's tag, those that were found before, and all that descend from any. */
async function findMembers(job: JobProcesses, before: readonly ProcessInfo[]): Promise<ProcessInfo[]> {
  const candidates = (await listProcesses()).filter(
    ({ pid, startedAt }) => pid !== process.pid && startedAt >= job.since - START_PRECISION_SECONDS,
  );
  const inCgroup = new Set(job.cgroup?.pids());
  const starts = new Map(before.map(({ pid, startedAt }) => [pid, startedAt]));
  const isMember = async ({ pid, group, startedAt }: ProcessInfo): Promise<boolean> =>
    group === job.group ||
    inCgroup.has(pid) ||
    Math.abs(startedAt - (starts.get(pid) ?? NaN)) <= START_PRECISION_SECONDS ||
    (await environmentOf(pid)).includes(`${TAG_VARIABLE}=${job.key}`);
  const verdicts = await Promise.all(candidates.map(isMember));
  const members = new Set(candidates.filter((_candidate, index) => verdicts[index]));
  for (const { pid } of members) for (const other of candidates) if (other.parent === pid) members.add(other);
  return [...members];
}

/**
 * Sends TERM to all of a job's processes that can be found, and KILL to what is left after the grace period.
 * Resolves to true if it is certain that none remains, which takes a cgroup.
 */
export async function endProcesses(processes: JobProcesses, graceMs: number): Promise<boolean> {
  let job = processes;
  // Before any signal, since a child loses the link to its parent when that dies.
  let members = await findMembers(job, []);
  const signalAll = (name: NodeJS.Signals): void => {
    if (job.group !== undefined) signal(-job.group, name);
    for (const { pid, group } of members) if (group !== job.group) signal(pid, name);
  };
  signalAll('SIGTERM');
  // A stopped process would not see the TERM.
  signalAll('SIGCONT');

  const deadline = performance.now() + graceMs;
  for (
    let pause = FIRST_POLL_MS, kills = 0;
    kills < MAX_KILL_ROUNDS;
    pause = Math.min(2 * pause, LONGEST_POLL_MS)
  ) {
    await sleep(Math.max(FIRST_POLL_MS, Math.min(pause, deadline - performance.now())));
    members = await findMembers(job, members);
    // The id of a group that has ended may be given out again.
    if (job.group !== undefined && !signal(-job.group, 0)) job = { ...job, group: undefined };
    if (members.length === 0 && job.group === undefined) break;
    if (performance.now() < deadline) continue;
    signalAll('SIGKILL');
    kills++;
  }
  return job.cgroup?.isEmpty() ?? false;
}
