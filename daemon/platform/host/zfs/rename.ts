import { runZfs, runZfsPatiently, tolerate, type ZfsHost } from './host.js';
import { listDatasets } from './listing.js';
import { checked } from './names.js';

/**
 * `zfs rename` unmounts, renames, and mounts again whatever the result. zfs-fuse lets go of a dataset only a moment
 * after the unmount, so every try can find it busy. Then it is kept unmounted between the tries.
 */
export async function renameDataset(host: ZfsHost, from: string, to: string): Promise<void> {
  const rename = ['rename', checked(from), checked(to)];
  if ((await runZfs(host, rename).catch(tolerate(undefined, 'busy'))) !== undefined) return;

  const mounted = (await listDatasets(host, from, ['mounted'])).filter((row) => row.mounted === 'yes');
  const unmounted: string[] = [];
  let root = from;
  try {
    for (const { name } of mounted.reverse()) {
      await runZfsPatiently(host, ['unmount', checked(name)]);
      unmounted.unshift(name.slice(from.length));
    }
    await runZfsPatiently(host, rename);
    root = to;
  } finally {
    for (const below of unmounted) await runZfs(host, ['mount', checked(root + below)]);
  }
}
