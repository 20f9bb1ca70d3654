import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { shareCalls } from '../../../common/shared-call.js';
import type { Pool, SystemState, SystemStateSource } from '../../../features/health/types.js';
import { listDatasetUsage } from '../../../platform/host/datasets.js';
import { findProgram } from '../../../platform/host/programs.js';
import { action, type SysadmClass } from '../declare.js';

export function zfsClass(system: SystemStateSource): SysadmClass {
  const datasetsOf = shareCalls(listDatasetUsage);
  return {
    path: 'sysadm/zfs',
    available() {
      const state = system.current();
      return state ? state.zfs !== 'absent' : findProgram('zpool') !== undefined;
    },
    actions: {
      list_pools: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        async run() {
          const state = await system.refresh();
          requireAnswer(state);
          return { list_pools: Object.fromEntries(state.pools.map((pool) => [pool.name, renderPool(pool)])) };
        },
      }),
      datasets: action({
        level: 'audit',
        writes: false,
        input: z.object({ zpool: z.string().min(1).max(255) }),
        async run({ zpool }) {
          // Where zpool hangs, so would each `zfs list`.
          requireAnswer(system.current());
          const datasets = await datasetsOf(zpool);
          return { datasets: Object.fromEntries(datasets.map(({ name, ...usage }) => [name, usage])) };
        },
      }),
    },
  };
}

function requireAnswer(state: SystemState | undefined): void {
  if (state?.zfs === 'unresponsive') throw new Refusal('unavailable', state.zfs_error);
}

/** The original manual says `cap` where the original server sends `capacity`. */
function renderPool({ columns }: Pool): object {
  return { ...columns, cap: columns.capacity };
}
