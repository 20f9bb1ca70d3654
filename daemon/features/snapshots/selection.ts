import { localHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, listDatasets } from '../../platform/host/zfs/listing.js';
import { isWithin } from '../../platform/host/zfs/names.js';
import { isPlaceholder, readMark } from './copy-marks.js';

/** Whether one of the two lies within the other. */
export function overlaps(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

/**
 * Sorts the datasets below `root` into those that a snapshot takes in and those that it leaves out.
 * Read-only copies and placeholders are left out, since a snapshot of their own would stop their replication.
 */
export async function selectChildren(
  root: string,
  recursive: boolean,
  exclude: readonly string[],
): Promise<{ included: string[]; excluded: string[] }> {
  if (!recursive) return { included: [], excluded: [] };
  const rows = (await listDatasets(localHost, root, ['readonly', 'canmount', COPY_PROPERTY])).filter(
    ({ name }) => name !== root,
  );
  const copies = new Set(
    rows
      .filter((row) => isPlaceholder(row) || (row.readonly === 'on' && readMark(row).role === 'copy'))
      .map(({ name }) => name),
  );
  const isExcluded = (name: string): boolean =>
    copies.has(name) || exclude.some((each) => isWithin(name, each));
  const names = rows.map(({ name }) => name);
  return { included: names.filter((name) => !isExcluded(name)), excluded: names.filter(isExcluded) };
}
