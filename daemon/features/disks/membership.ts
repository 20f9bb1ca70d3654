import { basename } from 'node:path';
import type { Located } from '../../platform/host/disks/list.js';
import { withDescendants } from '../../platform/host/disks/types.js';
import { lastPathOf } from '../../platform/host/zpool/tree.js';
import type { PoolDevice, PoolReading } from '../../platform/host/zpool/types.js';
import type { DiskRecord, Membership } from './types.js';

/** ZFS has such a device open, so its name leads to the right disk. */
export function isWorking({ state }: PoolDevice): boolean {
  return ['ONLINE', 'DEGRADED', 'AVAIL', 'INUSE'].includes(state);
}

/** ZFS names a whole disk without the partition that it made on it, except in `was …`. */
function isFormerName(name: string, device: PoolDevice): boolean {
  const path = lastPathOf(device).replace(/\/old$/, '');
  const forms = [path, path.replace(/^\/dev\//, ''), basename(path)];
  return forms.some((form) => [name, `${name}1`, `${name}p1`, `${name}-part1`].includes(form));
}

/** The remembered disk of a pool's device. Undefined rather than a guess: somebody will pull that disk. */
export function diskOf(
  records: readonly DiskRecord[],
  pool: string,
  device: PoolDevice,
): DiskRecord | undefined {
  const having = (matches: (name: string) => boolean): DiskRecord[] =>
    records.filter(({ pools }) => pools.some((place) => place.pool === pool && matches(place.device)));
  const exact = having((name) => name === device.name);
  const found = exact.length > 0 || isWorking(device) ? exact : having((name) => isFormerName(name, device));
  return found.length === 1 ? found[0] : undefined;
}

export interface Listing {
  readonly find: (name: string) => Located | undefined;
  readonly idOf: (located: Located) => string | undefined;
}

/** The places that each disk has in this pool now, by the disk's id. */
export function placesIn(
  pool: PoolReading,
  records: readonly DiskRecord[],
  listing: Listing,
): Map<string, Membership[]> {
  const places = new Map<string, Membership[]>();
  const add = (id: string | undefined, { name, role, state }: PoolDevice, size_bytes: number): void => {
    if (id === undefined) return;
    places.set(id, [...(places.get(id) ?? []), { pool: pool.name, device: name, role, state, size_bytes }]);
  };
  const leaves = pool.devices.filter(({ leaf }) => leaf);
  for (const device of leaves.filter(isWorking)) {
    const located = listing.find(device.name);
    if (located) add(listing.idOf(located), device, located.device.sizeBytes);
  }

  // After a reboot, a working disk may bear the name that the dead one had.
  const vacated = records.map((record) => {
    const own = record.pools.filter((place) => place.pool === pool.name);
    return { ...record, pools: own.length > (places.get(record.id)?.length ?? 0) ? own : [] };
  });
  for (const device of leaves.filter((each) => !isWorking(each))) {
    const remembered = diskOf(vacated, pool.name, device);
    const located = listing.find(lastPathOf(device));
    const place = remembered?.pools.find((each) => each.device === device.name) ?? remembered?.pools[0];
    if (remembered) add(remembered.id, device, place?.size_bytes ?? 0);
    else if (located && !places.has(listing.idOf(located) ?? '') && isSurely(located, pool.name, device))
      add(listing.idOf(located), device, located.device.sizeBytes);
  }
  return places;
}

/** For a device that had failed before it was first seen. */
function isSurely({ device }: Located, pool: string, failed: PoolDevice): boolean {
  const isNamedForGood = /(^|\/)(ata-|scsi-|nvme-|wwn-|usb-|diskid\/|gptid\/)/.test(lastPathOf(failed));
  const bearsLabel = withDescendants(device).some(({ poolLabel }) => poolLabel === pool);
  // The kernel hands out its own names anew at each boot and each hot plug.
  return isNamedForGood || (bearsLabel && lastPathOf(failed) === failed.name);
}
