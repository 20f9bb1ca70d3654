import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';

const POLL_MS = 25;
const TICKS_PER_SECOND = 100;
const START_TOLERANCE_SECONDS = 3;

/** The first process of a command's group. Its start, in seconds since boot, tells it from a later one of that id. */
export interface Leader {
  readonly pid: number;
  readonly uptime: number;
}

function signalGroup(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-pid, signal);
  } catch {
    return false;
  }
}

/** Sends TERM to the whole group, and KILL to what is left of it after the grace period. */
export async function endGroup(pid: number, graceMs: number): Promise<void> {
  signalGroup(pid, 'SIGTERM');
  // A stopped process would not see the TERM.
  signalGroup(pid, 'SIGCONT');
  const deadline = performance.now() + graceMs;
  while (signalGroup(pid, 0)) {
    if (performance.now() >= deadline) return void signalGroup(pid, 'SIGKILL');
    await sleep(POLL_MS);
  }
}

/** NaN for a process that is gone. */
async function uptimeAtStart(pid: number): Promise<number> {
  try {
    if (process.platform !== 'linux') {
      const { stdout } = await execa('ps', ['-o', 'etimes=', '-p', String(pid)]);
      return uptime() - Number.parseInt(stdout);
    }
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return Number(status.slice(status.lastIndexOf(')') + 2).split(' ')[19]) / TICKS_PER_SECOND;
  } catch {
    return NaN;
  }
}

export async function isStillRunning(leader: Leader): Promise<boolean> {
  return Math.abs((await uptimeAtStart(leader.pid)) - leader.uptime) <= START_TOLERANCE_SECONDS;
}
