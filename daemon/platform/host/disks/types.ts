/** A disk, a partition, or something that is built on one. */
export interface BlockDevice {
  readonly path: string;
  /** Other paths of the same device, such as /dev/disk/by-id/… or /dev/gpt/… */
  readonly aliases: readonly string[];
  /** `mapped` is encryption, LVM, multipath and the like. */
  readonly kind: 'disk' | 'partition' | 'mapped';
  readonly sizeBytes: number;
  /** The file system or partition table that the system has seen on it, else empty. */
  readonly contents: string;
  /** The pool whose label it bears, where the system says so. */
  readonly poolLabel: string;
  /** Where it is mounted, or what else has it open. Empty if nothing is known to. */
  readonly usedBy: string;
  readonly isBootPartition: boolean;
  readonly children: readonly BlockDevice[];
}

/** All of this is known to the kernel, so listing it wakes no disk. Unknown texts are empty. */
export interface HostDisk extends BlockDevice {
  /** False for loop and memory devices and ZFS volumes. */
  readonly isPhysical: boolean;
  readonly model: string;
  readonly serial: string;
  readonly wwn: string;
  readonly slot: string;
  /** A path that is the same after a reboot. */
  readonly stablePath: string;
  readonly smartctl: SmartTarget;
}

export interface SmartTarget {
  readonly path: string;
  /** For `smartctl -d`. Empty to let it find out. */
  readonly type: string;
}

export function withDescendants(device: BlockDevice): BlockDevice[] {
  return [device, ...device.children.flatMap(withDescendants)];
}
