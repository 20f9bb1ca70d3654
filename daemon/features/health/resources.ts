import { availableParallelism, freemem, hostname, loadavg, totalmem, uptime } from 'node:os';
import { runProgram } from '../../platform/host/run.js';
import { readSwap } from '../../platform/host/system/swap.js';
import type { SystemState } from './types.js';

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
  const [cpu, memory, swap] = await Promise.all([currentLoad(), mem(), readSwap()]);
  return {
    cpu_count: cpu.cpus.length,
    cpu_percent: round(cpu.currentLoad),
    memory: {
      total_bytes: memory.total || 0,
      used_bytes: memory.total - memory.available || 0,
      swap_total_bytes: swap?.totalBytes ?? (memory.swaptotal || 0),
      swap_used_bytes: swap?.usedBytes ?? (memory.swapused || 0),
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

function round(value: number): number {
  return Math.round(value * 100) / 100 || 0;
}
