import type { Phrase } from '../../../common/phrase.js';
import type { Located } from '../../../platform/host/disks/list.js';
import { withDescendants } from '../../../platform/host/disks/types.js';
import { leavesOf, topOf, type Vdev } from '../../../platform/host/zpool/tree.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import type { HostListing } from '../lister.js';
import { isWorking } from '../membership.js';
import { type Host, userOf } from './new-device.js';
import { obstacleTo } from './redundancy.js';
import { isLargeEnough } from './sizes.js';

export const DEVICE_ACTIONS = ['replace', 'online', 'offline', 'detach'] as const;

/** A disk or partition that nothing is known to use. */
export interface Candidate {
  /** What to give as `new_device`. */
  readonly path: string;
  readonly disk_id: string;
  readonly kind: 'disk' | 'partition' | 'hot_spare';
  readonly model: string;
  readonly serial: string;
  readonly size_bytes: number;
  readonly large_enough: boolean;
  /** What the system has seen on it. The device itself is read only when it is chosen. */
  readonly contents: string;
}

export function obstaclesOf(
  vdev: Vdev,
  pool: PoolReading,
): Record<(typeof DEVICE_ACTIONS)[number], Phrase | undefined> {
  const to = (action: (typeof DEVICE_ACTIONS)[number]): Phrase | undefined => obstacleTo(action, vdev, pool);
  return { replace: to('replace'), online: to('online'), offline: to('offline'), detach: to('detach') };
}

/** Those that are large enough and blank come first. */
export function candidatesFor(
  host: Host & { listing: HostListing },
  pool: PoolReading,
  neededBytes: number | null,
): Candidate[] {
  const { listing, records } = host;
  const describe = (located: Located, kind: Candidate['kind'], path: string): Candidate => {
    const record = records.find(({ id }) => id === listing.idOf(located));
    const parts = kind === 'hot_spare' ? [] : withDescendants(located.device);
    return {
      path,
      disk_id: record?.id ?? '',
      kind,
      model: record?.model ?? '',
      serial: record?.serial ?? '',
      size_bytes: located.device.sizeBytes,
      large_enough: isLargeEnough(located.device.sizeBytes, neededBytes),
      contents: [...new Set(parts.map(({ contents, poolLabel }) => `${contents} ${poolLabel}`.trim()))]
        .filter(Boolean)
        .join(', '),
    };
  };
  const hotSpares = pool.devices.flatMap(({ name, state }) => {
    const located = state === 'AVAIL' ? listing.find(name) : undefined;
    return located ? describe(located, 'hot_spare', name) : [];
  });
  const unused = listing.disks.flatMap((disk) => {
    // The disks of a pool that is only absent are nobody's spare.
    const record = records.find(({ id }) => id === listing.idOf({ disk, device: disk }));
    if (record === undefined || record.pools.some(({ state }) => state === 'UNKNOWN')) return [];
    const partitions = disk.children.filter(
      ({ kind, contents, sizeBytes, isBootPartition }) =>
        kind === 'partition' && contents === '' && !isBootPartition && isLargeEnough(sizeBytes, neededBytes),
    );
    return [disk, ...partitions]
      .filter((device) => userOf(host, { disk, device }) === undefined)
      .map((device) =>
        device === disk
          ? describe({ disk, device }, 'disk', disk.stablePath || disk.path)
          : describe(
              { disk, device },
              'partition',
              device.aliases.find((alias) => alias.startsWith(disk.stablePath || '\0')) ?? device.path,
            ),
      );
  });
  const rank = ({ large_enough, contents }: Candidate): number =>
    (large_enough ? 0 : 2) + (contents === '' ? 0 : 1);
  return [...hotSpares, ...unused].sort((a, b) => rank(a) - rank(b));
}

/** A disk of the same vdev to copy the partitions from; the old one itself as a last resort. */
export function workingMember({ listing }: Host, old: Vdev): Located | undefined {
  const working = leavesOf(topOf(old)).filter(({ device }) => isWorking(device));
  const member = working.find((leaf) => leaf !== old) ?? working[0];
  return member && listing.find(member.device.name);
}
