import { readdir, readlink } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { quote } from '../../../common/phrase.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import type { BlockDevice, HostDisk } from './types.js';

const COLUMNS = 'NAME,KNAME,TYPE,SIZE,MODEL,SERIAL,WWN,TRAN,FSTYPE,LABEL,PTTYPE,PARTTYPE,MOUNTPOINT';
const LINK_FOLDERS = ['by-id', 'by-vdev', 'by-path', 'by-partuuid', 'by-partlabel', 'by-uuid'];
const VIRTUAL = /^(zd|zram|ram|nbd|rbd|drbd)\d/;
/** The EFI system partition in GPT and MBR, and GRUB's BIOS boot partition. */
const BOOT_TYPES = ['c12a7328-f81f-11d2-ba4b-00a0c93ec93b', '0xef', '21686148-6449-6e6f-744e-656564454649'];
/** Told the type, smartctl sends no probing commands that could spin the disk up. */
const SMARTCTL_TYPES = new Map([
  ['sata', 'sat'],
  ['nvme', 'nvme'],
]);

type Row = Readonly<Record<string, unknown>>;
/** The symbolic links to each device. */
type Links = ReadonlyMap<string, readonly string[]>;

function text(row: Row, column: string): string {
  const value = row[column];
  return typeof value === 'string' ? value.trim() : '';
}

function rowsIn(list: unknown): Row[] {
  return Array.isArray(list) ? list.filter((row): row is Row => typeof row === 'object' && row !== null) : [];
}

function describe(row: Row, links: Links, isTop: boolean): BlockDevice {
  const [path, kernelPath, fileSystem] = [text(row, 'name'), text(row, 'kname'), text(row, 'fstype')];
  const kind = isTop ? 'disk' : text(row, 'type') === 'part' ? 'partition' : 'mapped';
  // A partition's row repeats the table of its disk.
  const table = kind === 'disk' && text(row, 'pttype') && `${text(row, 'pttype')} partition table`;
  return {
    path,
    aliases: [kernelPath, ...(links.get(kernelPath) ?? [])].filter((alias) => alias !== path && alias !== ''),
    kind,
    sizeBytes: Math.max(0, Number(row.size) || 0),
    contents: fileSystem || table || '',
    poolLabel: fileSystem === 'zfs_member' ? text(row, 'label') : '',
    usedBy: text(row, 'mountpoint'),
    isBootPartition: BOOT_TYPES.includes(text(row, 'parttype').toLowerCase()),
    children: rowsIn(row.children).map((child) => describe(child, links, false)),
  };
}

/** Reads `lsblk --json --bytes --paths`. */
export function parseLsblk(output: string, links: Links = new Map()): HostDisk[] {
  let devices: unknown;
  try {
    devices = (JSON.parse(output) as Row).blockdevices;
  } catch {
    devices = undefined;
  }
  if (!Array.isArray(devices))
    throw new Error(`Expected a list of devices from lsblk, and got ${quote(output)}`);
  return rowsIn(devices).flatMap((row) => {
    const device = describe(row, links, true);
    const { path, aliases, sizeBytes } = device;
    if (sizeBytes === 0 || !path.startsWith('/')) return [];
    const byId = aliases.filter((alias) => alias.includes('/by-id/')).sort();
    return {
      ...device,
      isPhysical: text(row, 'type') === 'disk' && !VIRTUAL.test(basename(path)),
      model: text(row, 'model'),
      serial: text(row, 'serial'),
      wwn: text(row, 'wwn'),
      slot: basename(aliases.find((alias) => alias.includes('/by-vdev/')) ?? ''),
      // The names with the model and serial number are the ones that a person can match to a label.
      stablePath:
        byId.find((alias) => !/\/(wwn-|nvme-eui|nvme-nvme|scsi-[0-3])/.test(alias)) ?? byId[0] ?? '',
      smartctl: { path, type: SMARTCTL_TYPES.get(text(row, 'tran')) ?? '' },
    };
  });
}

async function readLinks(): Promise<Links> {
  const links = new Map<string, string[]>();
  for (const folder of LINK_FOLDERS.map((name) => join('/dev/disk', name))) {
    for (const name of await readdir(folder).catch(() => [])) {
      const target = resolve(folder, await readlink(join(folder, name)).catch(() => ''));
      links.set(target, [...(links.get(target) ?? []), join(folder, name)]);
    }
  }
  return links;
}

async function readEnclosureSlot({ path }: HostDisk): Promise<string | undefined> {
  const names = await readdir(`/sys/block/${basename(path)}/device`).catch(() => []);
  return names.map((name) => /^enclosure_device:(.+)/.exec(name)?.[1]?.trim()).find(Boolean);
}

export async function listLinuxDisks(): Promise<HostDisk[]> {
  const { stdout } = await runUnlessStuck('lsblk', 'lsblk', [
    '--json',
    '--bytes',
    '--paths',
    '--output',
    COLUMNS,
  ]);
  const disks = parseLsblk(stdout, await readLinks());
  return Promise.all(
    disks.map(async (disk) => ({ ...disk, slot: disk.slot || ((await readEnclosureSlot(disk)) ?? '') })),
  );
}
