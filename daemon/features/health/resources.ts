import { availableParallelism, freemem, hostname, loadavg, totalmem, uptime } from 'node:os';
import { runProgram } from '../../platform/host/run.js';
import type { FileSystem, SystemState } from './types.js';

/** The fullest ones are kept, so that thousands of datasets or containers do not swell every reading. */
const MAX_FILE_SYSTEMS = 100;

/** Always full, or another view of a file system that is listed anyway. */
const UNWATCHED_TYPES =
  /^(devfs|fdescfs|procfs|linprocfs|linsysfs|efivarfs|nullfs|squashfs|erofs|iso9660|cd9660|udf|fuse\.snapfuse)$/;

export type Usage = Pick<SystemState, 'cpu_count' | 'cpu_percent' | 'memory'>;

/** systeminformation starts four programs to tell the time, so between its answers the monotonic clock counts. */
const UPTIME_MAX_AGE_MS = 3_600_000;
let knownUptime = { seconds: 0, atMs: -Infinity };

export async function readHostname(): Promise<string> {
  // A minimal container may lack the program.
  const result = await runProgram('hostname', [], { timeoutMs: 5000 }).catch(() => undefined);
  return result?.stdout.trim() || hostname();
}

// Each function of systeminformation is imported by itself: the whole library would cost memory and start time.
export async function readUsage(): Promise<Usage> {
  const { currentLoad } = await import('systeminformation/cpu-current-load');
  const { mem } = await import('systeminformation/mem');
  const [cpu, memory] = await Promise.all([currentLoad(), mem()]);
  return {
    cpu_count: cpu.cpus.length,
    cpu_percent: round(cpu.currentLoad),
    memory: {
      total_bytes: memory.total || 0,
      used_bytes: memory.total - memory.available || 0,
      swap_total_bytes: memory.swaptotal || 0,
      swap_used_bytes: memory.swapused || 0,
    },
  };
}

/** For when systeminformation fails: what Node itself knows. */
export function roughUsage(): Usage {
  const memory = { total_bytes: totalmem(), used_bytes: totalmem() - freemem() };
  return {
    cpu_count: availableParallelism(),
    cpu_percent: 0,
    memory: { ...memory, swap_total_bytes: 0, swap_used_bytes: 0 },
  };
}

export function readLoad(): SystemState['load'] {
  const [one = 0, five = 0, fifteen = 0] = loadavg();
  return [round(one), round(five), round(fifteen)];
}

export async function readUptimeSeconds(): Promise<number> {
  if (performance.now() - knownUptime.atMs > UPTIME_MAX_AGE_MS) {
    const answer = await import('systeminformation/time').then(({ time }) => time()).catch(() => undefined);
    knownUptime = { seconds: answer?.uptime ?? uptime(), atMs: performance.now() };
  }
  return Math.round(knownUptime.seconds + (performance.now() - knownUptime.atMs) / 1000);
}

export async function readFileSystems(): Promise<FileSystem[]> {
  const { fsSize } = await import('systeminformation/fs-size');
  // Of several mounts on one folder, the last is the one in use.
  const byMount = new Map((await fsSize()).map((entry) => [entry.mount, entry]));
  // systeminformation hides a `df` that fails, and an empty list would clear the alerts of full disks.
  if (byMount.size === 0) throw new Error('df lists none');
  return [...byMount.values()]
    .filter(({ type, size, mount }) => size > 0 && !UNWATCHED_TYPES.test(type) && !mount.includes('/.zfs/'))
    .map((entry) => ({
      mount: entry.mount,
      device: entry.fs,
      type: entry.type,
      size_bytes: entry.size,
      used_bytes: entry.used,
      available_bytes: entry.available,
      used_percent: Math.ceil(entry.use || 0),
    }))
    .sort((a, b) => b.used_percent - a.used_percent)
    .slice(0, MAX_FILE_SYSTEMS)
    .sort((a, b) => (a.mount < b.mount ? -1 : 1));
}

function round(value: number): number {
  return Math.round(value * 100) / 100 || 0;
}
