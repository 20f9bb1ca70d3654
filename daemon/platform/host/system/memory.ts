import { readFile } from 'node:fs/promises';
import { runProgram } from '../run.js';

/** Bytes in each of FreeBSD's page queues. They add up to the usable memory. */
export type MemoryQueues = Record<'active' | 'inactive' | 'cache' | 'wired' | 'free', number>;

export async function readMemoryQueues(): Promise<MemoryQueues> {
  if (process.platform === 'linux') return queuesOfMeminfo(await readFile('/proc/meminfo', 'utf8'));
  return queuesOfSysctl((await runProgram('sysctl', ['vm.stats.vm'])).stdout);
}

export function queuesOfSysctl(output: string): MemoryQueues {
  const bytes = (queue: string): number =>
    valueOf(output, `vm.stats.vm.v_${queue}_count`) * valueOf(output, 'vm.stats.vm.v_page_size');
  return {
    active: bytes('active'),
    inactive: bytes('inactive'),
    cache: bytes('cache'),
    wired: bytes('wire'),
    free: bytes('free'),
  };
}

/** Linux counts file pages as active or inactive, as FreeBSD does. What no list holds is the kernel's: wired. */
export function queuesOfMeminfo(meminfo: string): MemoryQueues {
  const bytes = (name: string): number => valueOf(meminfo, name) * 1024;
  const [active, inactive, cache, free] = [
    bytes('Active'),
    bytes('Inactive'),
    bytes('SReclaimable'),
    bytes('MemFree'),
  ];
  return {
    active,
    inactive,
    cache,
    wired: Math.max(0, bytes('MemTotal') - active - inactive - cache - free),
    free,
  };
}

function valueOf(text: string, name: string): number {
  const line = text.split('\n').find((candidate) => candidate.startsWith(`${name}:`));
  return line === undefined ? 0 : parseInt(line.slice(name.length + 1), 10);
}
