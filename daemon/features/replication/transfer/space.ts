import { tolerate, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { readProperties } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import type { TargetSpace } from '../../snapshots/replication-types.js';

/** The fullest of the copy and the datasets above it, any of which may have a quota. */
export async function measureSpace(host: ZfsHost, copy: string): Promise<TargetSpace | undefined> {
  if (copy === '') return undefined;
  const line = copy.split('/').map((_, depth, parts) => parts.slice(0, depth + 1).join('/'));
  const sizes = await readProperties(host, line, ['used', 'available']).catch(tolerate(undefined, 'missing'));
  if (sizes === undefined) return measureSpace(host, parentOf(copy));
  const levels = [...sizes.values()]
    .map(({ used, available }) => ({ used: Number(used), available: Number(available) }))
    .filter(({ used, available }) => used + available > 0);
  if (levels.length === 0) return undefined;
  return {
    used_percent: Math.max(
      ...levels.map(({ used, available }) => Math.floor((100 * used) / (used + available))),
    ),
    available_bytes: Math.min(...levels.map(({ available }) => available)),
  };
}
