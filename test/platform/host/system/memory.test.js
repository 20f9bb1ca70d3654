import t from 'tap';
import { queuesOfMeminfo, queuesOfSysctl } from '../../../../dist/platform/host/system/memory.js';

t.test("FreeBSD's page counts, from a stand-in for sysctl", async (t) => {
  const counts = { page_size: 4096, active_count: 1, inactive_count: 2, wire_count: 3, free_count: 4 };
  const output = Object.entries(counts)
    .map(([name, value]) => `vm.stats.vm.v_${name}: ${value}\n`)
    .join('');
  t.strictSame(queuesOfSysctl(output), {
    active: 4096,
    inactive: 8192,
    cache: 0,
    wired: 12_288,
    free: 16_384,
  });
});

t.test("Linux's lists add up to the total", async (t) => {
  const meminfo =
    'MemTotal: 100 kB\nMemFree: 10 kB\nActive(anon): 1 kB\nActive:   40 kB\nInactive: 30 kB\nSReclaimable: 5 kB\n';
  t.strictSame(queuesOfMeminfo(meminfo), {
    active: 40_960,
    inactive: 30_720,
    cache: 5120,
    wired: 15_360,
    free: 10_240,
  });
});
