import { stat } from 'node:fs/promises';
import { within } from '../../../common/within.js';
import { lastPathOf, leavesOf, topOf, type Vdev } from '../../../platform/host/zpool/tree.js';
import type { PoolDevice } from '../../../platform/host/zpool/types.js';
import { diskOf, isWorking, type Listing } from '../membership.js';
import type { DiskRecord } from '../types.js';

/** ZFS leaves the end of a disk unused, and makers round their sizes. Within this share, ZFS decides. */
const TOLERANCE = 0.99;
const STAT_PATIENCE_MS = 200;
const UNITS: Readonly<Record<string, number>> = { M: 2, G: 3, T: 4 };

export function isFileBacked(device: PoolDevice): boolean {
  const path = lastPathOf(device);
  return path.startsWith('/') && !path.startsWith('/dev/');
}

export function isLargeEnough(bytes: number, neededBytes: number | null): boolean {
  return bytes >= TOLERANCE * (neededBytes ?? 0);
}

/** A vdev uses as much of each disk as its smallest one has. Null if no size is known. */
export async function neededSize(
  pool: string,
  vdev: Vdev,
  records: readonly DiskRecord[],
  listing: Listing,
): Promise<number | null> {
  const sizeOf = async ({ device }: Vdev): Promise<number | undefined> => {
    const remembered = diskOf(records, pool, device)?.pools.find((place) => place.pool === pool)?.size_bytes;
    if (remembered !== undefined || !(isWorking(device) || device.state === 'OFFLINE')) return remembered;
    if (!isFileBacked(device))
      return isWorking(device) ? listing.find(device.name)?.device.sizeBytes : undefined;
    return (
      await within(
        STAT_PATIENCE_MS,
        stat(device.name).catch(() => undefined),
      )
    )?.size;
  };
  const sizes = (await Promise.all(leavesOf(topOf(vdev)).map(sizeOf))).flatMap((size) => size || []);
  return sizes.length === 0 ? null : Math.min(...sizes);
}

/** The capacity in a text such as "Exos 16TB SAS 12Gb/s 256MB cache". Makers count in powers of 1000. */
export function capacityIn(text: string): number | null {
  const pattern = /(?<![\w.,])(\d{1,5}(?:[.,]\d{1,3})?)[ -]?([MGT])(iB|B|o)?(?![\w/]| ?(?:cache|buffer))/gi;
  const sizes = [...text.matchAll(pattern)].flatMap(([, digits = '', unit = '', suffix]) => {
    const value = Number(/,\d{3}$/.test(digits) ? digits.replace(',', '') : digits.replace(',', '.'));
    const power = UNITS[unit.toUpperCase()] ?? 0;
    // "6G" and "12Gb" are the speed of the link.
    if ((power === 3 && value <= 24 && suffix !== 'B') || (power === 2 && suffix === undefined)) return [];
    return Math.round(value * (suffix?.toLowerCase() === 'ib' ? 1024 : 1000) ** power);
  });
  return sizes.length === 0 ? null : Math.max(...sizes);
}
