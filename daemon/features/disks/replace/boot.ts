import { type Phrase, phrase } from '../../../common/phrase.js';
import type { Located } from '../../../platform/host/disks/list.js';
import { poolOf } from '../../../platform/host/zfs/names.js';
import type { SystemState } from '../../health/types.js';

export function isBootPool({ pools, file_systems }: SystemState, name: string): boolean {
  return (
    pools.some((pool) => pool.name === name && pool.bootable) ||
    file_systems.some(
      ({ mount, device, type }) =>
        ['/', '/boot'].includes(mount) && type.endsWith('zfs') && poolOf(device) === name,
    )
  );
}

/**
 * What the new disk of a boot pool needs besides the resilver, which copies only the pool's own partition.
 * `working` is a member that still boots, and `chosen` the new device once there is one.
 */
export function bootSteps(
  working: Located | undefined,
  chosen: Located | undefined,
  platform = process.platform,
): Phrase[] {
  const [from, to] = [working?.disk.path ?? 'GOOD_DISK', chosen?.disk.path ?? 'NEW_DISK'];
  const isFreeBsd = platform === 'freebsd';
  const copyTable = isFreeBsd
    ? `gpart backup ${from} | gpart restore -F ${to}`
    : `sgdisk ${from} --replicate=${to} && sgdisk --randomize-guids ${to}`;
  const lacksPartitions = !chosen?.disk.children.some(({ isBootPartition }) => isBootPartition);
  const partitioning =
    chosen === undefined
      ? phrase`The host boots from this pool. First give the new disk the partitions of a working one with "${copyTable}", then choose its ZFS partition.`
      : phrase`The host boots from this pool, but ${to} has no boot partition and cannot boot it. For that it needs the partitions of ${from}, with only its ZFS partition in the pool.`;
  const loader = isFreeBsd
    ? phrase`Install the boot loader on ${to}: for BIOS, "gpart bootcode -b /boot/pmbr -p /boot/gptzfsboot -i INDEX ${to}"; for UEFI, format its efi partition and copy /boot/loader.efi to efi/boot/bootx64.efi on it.`
    : phrase`Install the boot loader on ${to}: "grub-install ${to}" for BIOS; for UEFI, format its EFI partition and install there. On Proxmox, use "proxmox-boot-tool format" and "init".`;
  return [
    ...(lacksPartitions ? [partitioning] : []),
    loader,
    phrase`Check /etc/fstab for swap or EFI partitions of the old disk.`,
  ];
}
