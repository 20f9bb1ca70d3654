import os from 'node:os';
import t from 'tap';
import { SystemMonitor } from '../../../dist/features/health/monitor.js';
import { PoolMemory } from '../../../dist/features/health/pools/memory.js';

t.test('a fault in systeminformation does not stop the readings', async (t) => {
  // It calls these through the module object; our own named imports keep the real ones.
  for (const name of ['cpus', 'uptime'])
    t.capture(os, name, () => {
      throw new Error('no /proc');
    });
  const warnings = [];
  const settings = { STATE_POLL_SECONDS: 10, ZPOOL_TIMEOUT_SECONDS: 10 };
  const state = await new SystemMonitor({
    settings,
    memory: new PoolMemory(() => {}),
    log: { warn: (text) => warnings.push(text) },
  }).refresh();
  t.equal(state.memory.total_bytes, os.totalmem());
  t.ok(state.uptime_seconds > 0);
  t.ok(warnings.includes('Cannot read the use of CPU and memory: no /proc'));
});
