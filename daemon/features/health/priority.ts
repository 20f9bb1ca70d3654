import type { PoolDevice, PoolReading } from '../../platform/host/zpool/types.js';

export const PRIORITY = { well: 0, notice: 3, nearlyFull: 6, broken: 9 } as const;

/** Above this, a pool is nearly full. */
const NEARLY_FULL_PERCENT = 90;

export function hasErrors(device: PoolDevice): boolean {
  return device.read_errors + device.write_errors + device.checksum_errors > 0;
}

/** Also true of a dead cache or spare disk, which leaves its pool ONLINE. */
export function hasFailed(device: PoolDevice): boolean {
  return device.leaf && !['ONLINE', 'AVAIL', 'INUSE'].includes(device.state);
}

export function isNearlyFull(pool: PoolReading): boolean {
  return (pool.capacity_percent ?? 0) > NEARLY_FULL_PERCENT;
}

export function poolPriority(pool: PoolReading): number {
  if (pool.health !== 'ONLINE' || pool.data_errors > 0) return PRIORITY.broken;
  if (isNearlyFull(pool)) return PRIORITY.nearlyFull;
  const isUnhealthy = pool.devices.some((device) => hasErrors(device) || hasFailed(device));
  return isUnhealthy ? PRIORITY.notice : PRIORITY.well;
}
