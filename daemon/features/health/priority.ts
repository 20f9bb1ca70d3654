import { concernOf } from '../../platform/host/zpool/explanation.js';
import type { PoolDevice } from '../../platform/host/zpool/types.js';
import type { MissingPool, Pool, SystemState } from './types.js';

export const PRIORITY = { well: 0, notice: 3, nearlyFull: 6, broken: 9 } as const;

/** Above this, a pool is nearly full. */
export const NEARLY_FULL_PERCENT = 90;

export function errorCount(device: PoolDevice): number {
  return device.read_errors + device.write_errors + device.checksum_errors;
}

export function hasErrors(device: PoolDevice): boolean {
  return errorCount(device) > 0;
}

/** Also true of a dead cache or spare disk, which leaves its pool ONLINE. */
export function hasFailed(device: PoolDevice): boolean {
  return device.leaf && !['ONLINE', 'AVAIL', 'INUSE'].includes(device.state);
}

/** Blocks without a good copy, as the last scrub and the scans since have counted them. */
export function scanErrors({ last_scrub: scrub, scans }: Pick<Pool, 'last_scrub' | 'scans'>): number {
  const later = scans.filter(({ ended_at }) => (ended_at ?? 0) >= (scrub?.ended_at ?? 0));
  return Math.max(scrub?.errors ?? 0, ...later.map(({ errors }) => errors));
}

export function poolPriority(pool: Omit<Pool, 'priority'>): number {
  const concern = concernOf(pool.explanation);
  const isDamaged = pool.data_errors > 0 || scanErrors(pool) > 0 || concern === 'severe';
  if (pool.health !== 'ONLINE' || isDamaged) return PRIORITY.broken;
  if ((pool.used_percent ?? 0) > NEARLY_FULL_PERCENT) return PRIORITY.nearlyFull;
  const needsAttention =
    concern === 'device' ||
    concern === 'other' ||
    (pool.last_scrub?.repaired_bytes ?? 0) > 0 ||
    pool.devices.some((device) => hasErrors(device) || hasFailed(device));
  return needsAttention ? PRIORITY.notice : PRIORITY.well;
}

/** The missing pools that ought to be there. */
export function missedPools({ missing_pools }: Pick<SystemState, 'missing_pools'>): MissingPool[] {
  return missing_pools.filter(({ removable }) => !removable);
}

export function hostPriority(state: Pick<SystemState, 'zfs' | 'pools' | 'missing_pools'>): number {
  if (state.zfs === 'unresponsive' || missedPools(state).length > 0) return PRIORITY.broken;
  return Math.max(PRIORITY.well, ...state.pools.map(({ priority }) => priority));
}
