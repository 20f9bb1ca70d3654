import type { PoolDevice } from './types.js';

/** A row of `zpool status` with the rows below it. */
export interface Vdev {
  readonly device: PoolDevice;
  readonly parent: Vdev | undefined;
  readonly children: Vdev[];
}

/** Every row, in the order of the table. */
export function vdevsOf(devices: readonly PoolDevice[]): Vdev[] {
  const parents: Vdev[] = [];
  return devices.map((device) => {
    parents.length = Math.min(parents.length, device.depth);
    const vdev = { device, parent: parents.at(-1), children: [] };
    vdev.parent?.children.push(vdev);
    parents.push(vdev);
    return vdev;
  });
}

export function topOf(vdev: Vdev): Vdev {
  return vdev.parent ? topOf(vdev.parent) : vdev;
}

export function leavesOf(vdev: Vdev): Vdev[] {
  return vdev.children.length === 0 ? [vdev] : vdev.children.flatMap(leavesOf);
}

/** `mirror`, `raidz`, `draid`, `replacing` or `spare`. Empty for a disk, and for no row at all. */
export function groupTypeOf(vdev: Vdev | undefined): string {
  return vdev === undefined || vdev.device.leaf ? '' : (/^[a-z]+/.exec(vdev.device.name)?.[0] ?? '');
}

/** For a device that ZFS cannot find, it prints a GUID and the path that it had. */
export function lastPathOf({ name, note }: PoolDevice): string {
  return /^was (.+?)(?: +\([\w -]+\))*$/.exec(note)?.[1] ?? name;
}
