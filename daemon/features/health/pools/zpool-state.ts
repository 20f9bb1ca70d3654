import { errorMessage } from '../../../common/errors.js';
import { ProgramMissing } from '../../../platform/host/run.js';
import { concernOf } from '../../../platform/host/zpool/explanation.js';
import { meansZfsIsOff, readPools } from '../../../platform/host/zpool/read.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import { hasErrors, hasFailed } from '../priority.js';
import type { SystemState } from '../types.js';

export interface ZpoolState extends Pick<SystemState, 'zfs' | 'zfs_error'> {
  readonly pools: readonly PoolReading[];
}

/** Never rejects: a `zpool` that fails or hangs is itself a state. `known` are the pools of the last answer. */
export async function readZpoolState(
  known: readonly PoolReading[],
  timeoutMs: number,
  isRecent = false,
): Promise<ZpoolState> {
  try {
    const pools = await readPools(timeoutMs, known, isRecent && known.every(isAtRest));
    return { zfs: 'answering', zfs_error: '', pools };
  } catch (error) {
    // Many hosts have the tools and no use for them. On one that had pools, an unloaded ZFS is an outage.
    if (error instanceof ProgramMissing || (meansZfsIsOff(error) && known.length === 0)) {
      return { zfs: 'absent', zfs_error: '', pools: [] };
    }
    return { zfs: 'unresponsive', zfs_error: errorMessage(error), pools: known };
  }
}

function isAtRest({ health, has_status, explanation, data_errors, scan, devices }: PoolReading): boolean {
  return (
    health === 'ONLINE' &&
    has_status &&
    data_errors === 0 &&
    ['none', 'other'].includes(concernOf(explanation)) &&
    scan?.state !== 'running' &&
    !devices.some((device) => hasErrors(device) || hasFailed(device))
  );
}
