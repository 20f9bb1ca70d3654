import { errorMessage } from '../../common/errors.js';
import { ProgramMissing } from '../../platform/host/run.js';
import { meansZfsIsOff, readPools } from '../../platform/host/zpool/read.js';
import { poolPriority, PRIORITY } from './priority.js';
import type { Pool, SystemState } from './types.js';

export type ZfsState = Pick<SystemState, 'zfs' | 'zfs_error' | 'pools'>;

/** Never rejects: a `zpool` that fails or hangs is itself a state. `known` are the pools of the last answer. */
export async function readZfsState(
  known: readonly Pool[],
  timeoutMs: number,
  isRecent = false,
): Promise<ZfsState> {
  try {
    const readings = await readPools(timeoutMs, isRecent && known.every(isAtRest) ? known : undefined);
    const pools = readings.map((pool) => ({ ...pool, priority: poolPriority(pool) }));
    return { zfs: 'answering', zfs_error: '', pools };
  } catch (error) {
    // Many hosts have the tools and no use for them. On one that had pools, an unloaded ZFS is an outage.
    if (error instanceof ProgramMissing || (meansZfsIsOff(error) && known.length === 0)) {
      return { zfs: 'absent', zfs_error: '', pools: [] };
    }
    return {
      zfs: 'unresponsive',
      zfs_error: errorMessage(error),
      pools: known.map((pool) => ({ ...pool, priority: PRIORITY.broken })),
    };
  }
}

function isAtRest({ priority, scan }: Pool): boolean {
  return priority === PRIORITY.well && scan?.state !== 'running';
}
