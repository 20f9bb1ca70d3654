import { type CpuInfo, cpus } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';

const SAMPLE_MS = 250;

/** How busy each core is, in percent, over the next quarter of a second. */
export async function measureCores(): Promise<number[]> {
  const before = cpus();
  await pause(SAMPLE_MS);
  return cpus().map((core, index) => {
    const earlier = before[index] ?? core;
    const elapsed = totalTime(core) - totalTime(earlier);
    return elapsed > 0 ? 100 * (1 - (core.times.idle - earlier.times.idle) / elapsed) : 0;
  });
}

function totalTime({ times }: CpuInfo): number {
  return times.user + times.nice + times.sys + times.irq + times.idle;
}

/** Degrees Celsius for each core, or one value for the package. Empty without sensors, as in a virtual machine. */
export async function readCoreTemperatures(): Promise<number[]> {
  const { cpuTemperature } = await import('systeminformation/cpu-temperature');
  // On FreeBSD it rejects when no sensor module is loaded.
  const reading = await cpuTemperature().catch(() => undefined);
  if (reading === undefined) return [];
  return reading.cores.length > 0 || reading.main === null ? reading.cores : [reading.main];
}
