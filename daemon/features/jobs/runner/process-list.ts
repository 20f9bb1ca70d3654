import { readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { execa } from 'execa';
import { shareCalls } from '../../../common/shared-call.js';
import { within } from '../../../common/within.js';

const TICKS_PER_SECOND = 100;
/** Reading the memory of a process blocks while that waits for a hung disk. */
const READ_TIMEOUT_MS = 1000;
const PS_TIMEOUT_MS = 5000;

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** Seconds since boot. It tells a process from a later one with the same id. */
  readonly startedAt: number;
}

function readStat(pid: string): ProcessInfo[] {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    const [parent, group, ticks] = [Number(fields[1]), Number(fields[2]), Number(fields[19])];
    return fields[0] === 'Z'
      ? []
      : [{ pid: Number(pid), parent, group, startedAt: ticks / TICKS_PER_SECOND }];
  } catch {
    return [];
  }
}

async function ps(...args: string[]): Promise<string> {
  return (await execa('ps', args, { timeout: PS_TIMEOUT_MS })).stdout;
}

async function askPs(): Promise<ProcessInfo[]> {
  const columns = ['pid=', 'ppid=', 'pgid=', 'etimes=', 'stat='].flatMap((column) => ['-o', column]);
  const [text, now] = [await ps('-A', ...columns), uptime()];
  return [...text.matchAll(/^ *(\d+) +(\d+) +(\d+) +(\d+) +[^Z ]/gm)].map(([, pid, parent, group, age]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    startedAt: now - Number(age),
  }));
}

const sharedList = shareCalls(async (): Promise<ProcessInfo[]> => {
  // Kills that came together then share one reading.
  await nextTurn();
  if (process.platform !== 'linux') return askPs();
  return readdirSync('/proc')
    .filter((name) => /^\d/.test(name))
    .flatMap(readStat);
});

/** Every process that is not a zombie, or none if the host does not say. */
export function listProcesses(): Promise<ProcessInfo[]> {
  return sharedList(undefined).catch(() => []);
}

async function readProcessFile(pid: number, name: string): Promise<string> {
  const text = readFile(`/proc/${pid}/${name}`, 'latin1').catch(() => '');
  return (await within(READ_TIMEOUT_MS, text)) ?? '';
}

/** As `NAME=value`. Only Linux tells. */
export const environmentOf = shareCalls(async (pid: number): Promise<string[]> =>
  process.platform === 'linux' ? (await readProcessFile(pid, 'environ')).split('\0') : [],
);

export async function commandLineOf(pid: number): Promise<string> {
  if (process.platform === 'linux') return (await readProcessFile(pid, 'cmdline')).replaceAll('\0', ' ');
  return ps('-ww', '-o', 'args=', '-p', String(pid)).catch(() => '');
}
