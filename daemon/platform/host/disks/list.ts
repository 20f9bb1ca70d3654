import { basename } from 'node:path';
import { listFreeBsdDisks } from './freebsd.js';
import { listLinuxDisks } from './linux.js';
import { type BlockDevice, type HostDisk, withDescendants } from './types.js';

export function listHostDisks(): Promise<HostDisk[]> {
  return process.platform === 'freebsd' ? listFreeBsdDisks() : listLinuxDisks();
}

export interface Located {
  readonly disk: HostDisk;
  readonly device: BlockDevice;
}

/** Finds a device by any of its paths, or by the short form that `zpool status` prints. */
export function deviceFinder(disks: readonly HostDisk[]): (name: string) => Located | undefined {
  const byName = new Map<string, Located>();
  for (const disk of disks) {
    for (const device of withDescendants(disk)) {
      for (const path of [device.path, ...device.aliases]) {
        const short = /^\/dev\/(disk\/by-|mapper\/)/.test(path)
          ? basename(path)
          : path.replace(/^\/dev\//, '');
        // A partition label may spell the name of another device.
        const isKernelName = path === device.path;
        for (const name of [path, short])
          if (isKernelName || !byName.has(name)) byName.set(name, { disk, device });
      }
    }
  }
  return (name) => byName.get(name);
}
