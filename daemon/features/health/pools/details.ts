import { errorMessage } from '../../../common/errors.js';
import { poolOf } from '../../../platform/host/zfs/names.js';
import { type PoolProperties, readPoolProperties } from '../../../platform/host/zpool/properties.js';
import { type DatasetSpace, readDatasetSpace } from '../../../platform/host/zpool/space.js';
import type { PoolListing } from '../../../platform/host/zpool/types.js';
import type { Quota } from '../types.js';

export const MAX_QUOTAS = 100;

export interface PoolSpace {
  readonly root: DatasetSpace;
  readonly quotas: readonly Quota[];
}

/** What `zpool list` and `zpool status` do not show. After an `error`, the parts are as last seen. */
export interface PoolDetails {
  readonly properties?: PoolProperties;
  readonly space?: PoolSpace;
  readonly error: string;
}

/** Never rejects. */
export async function readPoolDetails(
  pools: readonly string[],
  last: ReadonlyMap<string, PoolDetails>,
  timeoutMs: number,
): Promise<Map<string, PoolDetails>> {
  if (pools.length === 0) return new Map();
  const [properties, datasets] = await Promise.allSettled([
    readPoolProperties(pools, timeoutMs),
    readDatasetSpace(pools),
  ]);
  const failure = [properties, datasets].find((result) => result.status === 'rejected');
  return new Map(
    pools.map((pool) => {
      const space = datasets.status === 'fulfilled' ? spaceOf(pool, datasets.value) : undefined;
      const gap = space ? '' : 'zfs list does not show the pool';
      const details = {
        properties:
          properties.status === 'fulfilled' ? properties.value.get(pool) : last.get(pool)?.properties,
        space: space ?? last.get(pool)?.space,
        error: failure ? errorMessage(failure.reason) : gap,
      };
      return [pool, details];
    }),
  );
}

export function spaceOf(pool: string, datasets: readonly DatasetSpace[]): PoolSpace | undefined {
  const own = datasets.filter(({ name }) => poolOf(name) === pool);
  const root = own.find(({ name }) => name === pool);
  if (root === undefined) return undefined;
  // The root's quota limits the whole pool, and so counts as the pool's fullness.
  const quotas = own.flatMap((dataset) => quotaOf(dataset === root ? { ...root, quota: 0 } : dataset) ?? []);
  return { root, quotas: quotas.sort((a, b) => b.used_percent - a.used_percent).slice(0, MAX_QUOTAS) };
}

function quotaOf({ name, used, referenced, available, quota, refquota }: DatasetSpace): Quota | undefined {
  const measure = (property: Quota['property'], limit: number, counted: number): Quota[] => {
    // Its own reservation counts as used, though the dataset can still write there.
    const room = Math.min(limit, Math.max(limit - counted, available));
    const percent = Math.floor((100 * (limit - room)) / limit);
    return limit > 0 ? [{ dataset: name, property, limit_bytes: limit, used_percent: percent }] : [];
  };
  const both = [...measure('quota', quota, used), ...measure('refquota', refquota, referenced)];
  return both.sort((a, b) => b.used_percent - a.used_percent)[0];
}

/** How full a pool is for someone who wants to write to it. */
export function fullnessOf(
  { capacity_percent: capacity, columns }: PoolListing,
  root: DatasetSpace | undefined,
): { available_bytes: number | null; used_percent: number | null } {
  // A refquota limits the root alone, and then its figures say nothing of the pool.
  const isCapped = root && root.refquota > 0 && root.available >= 0.99 * (root.refquota - root.referenced);
  if (root === undefined || isCapped) return { available_bytes: null, used_percent: capacity };
  // `used` counts a deduplicated block as often as it is referred to.
  const used = root.used / Math.max(1, Number.parseFloat(columns.dedup) || 1);
  const percent = root.available === 0 ? 100 : Math.floor((100 * used) / (used + root.available));
  return { available_bytes: root.available, used_percent: Math.max(percent, capacity ?? 0) };
}
