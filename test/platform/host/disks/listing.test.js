// The texts are written after the sources of util-linux and FreeBSD's GEOM.
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { identifyDisks } from '../../../../dist/features/disks/records.js';
import { isBlank } from '../../../../dist/platform/host/disks/contents.js';
import { parseGeom } from '../../../../dist/platform/host/disks/freebsd.js';
import { parseLsblk } from '../../../../dist/platform/host/disks/linux.js';
import { deviceFinder } from '../../../../dist/platform/host/disks/list.js';
import { diskFile } from '../../../support/disks.js';
import { scratchFolder } from '../../../support/folders.js';

const lsblk = (rows, links) =>
  parseLsblk(
    JSON.stringify({
      blockdevices: rows.map((row) => ({ type: 'disk', size: 100, kname: row.name, ...row })),
    }),
    links,
  );

t.test('Linux: disks with their partitions, under every name that zpool prints', async (t) => {
  const crypt = {
    name: '/dev/mapper/vault',
    kname: '/dev/dm-0',
    type: 'crypt',
    size: 80,
    fstype: 'zfs_member',
    label: 'tank',
  };
  const children = [
    {
      name: '/dev/sda1',
      type: 'part',
      size: 10,
      pttype: 'gpt',
      parttype: 'C12A7328-F81F-11D2-BA4B-00A0C93EC93B',
      mountpoint: '/boot/efi',
    },
    { name: '/dev/sda2', kname: '/dev/sda2', type: 'part', size: '90', children: [crypt] },
  ];
  const links = new Map([
    ['/dev/sda', ['/dev/disk/by-id/wwn-0x5', '/dev/disk/by-id/ata-HD_Z1', '/dev/disk/by-vdev/A3']],
    ['/dev/sda2', ['/dev/disk/by-partlabel/zd0']],
  ]);
  const rows = [
    { name: '/dev/sda', model: 'HD   ', serial: 'Z1', tran: 'sata', pttype: 'gpt', children },
    { name: '/dev/zd0' },
    { name: '/dev/sdb', size: 0 },
  ];
  const disks = lsblk(rows, links);
  t.has(disks, [
    {
      model: 'HD',
      slot: 'A3',
      stablePath: '/dev/disk/by-id/ata-HD_Z1',
      contents: 'gpt partition table',
      smartctl: { type: 'sat' },
    },
    { isPhysical: false },
  ]);
  t.equal(disks.length, 2, 'an empty card reader is no disk');
  t.has(disks[0].children, [
    { isBootPartition: true, usedBy: '/boot/efi', contents: '' },
    { sizeBytes: 90, children: [{ poolLabel: 'tank' }] },
  ]);
  const find = deviceFinder(disks);
  t.strictSame(
    ['sda', 'wwn-0x5', 'A3', 'sda2', 'vault', 'dm-0', 'zd0', 'sdq'].map((name) => find(name)?.device.path),
    ['/dev/sda', '/dev/sda', '/dev/sda', '/dev/sda2', crypt.name, crypt.name, '/dev/zd0', undefined],
  );
  t.throws(() => parseLsblk(''), /Expected a list of devices/);
});

t.test('FreeBSD: labels, encryption, slots and what is open', async (t) => {
  const disks = parseGeom({
    tree: `0 DISK da1 4000 512 hd 255 sc 63
1 LABEL diskid/DISK-Z2 4000 512 i 0 o 0
0 DISK cd0 0 2048 hd 0 sc 0
0 DISK ada0 4000 512 hd 16 sc 63
1 PART ada0p2 3000 512 i 2 o 1000 ty freebsd-zfs xs GPT xt 516e7cba
2 LABEL gpt/zfs0 3000 512 i 0 o 0
3 ELI gpt/zfs0.eli 2990 4096
1 PART ada0p1 500 512 i 1 o 20 ty efi xs GPT xt c12a7328
`,
    lists: `Geom name: ada0
Providers:
1. Name: ada0
   Mediasize: 4000 (4K)
   Mode: r1w1e2
   descr: ACME HD4000
   lunid: 5000c500
   ident: Z1

Geom name: da1
Providers:
1. Name: da1
   Mode: r0w0e0
   descr: ACME SAS
   ident: (null)

Geom name: ada0
scheme: GPT
Providers:
1. Name: ada0p1
   Mode: r0w0e0
2. Name: ada0p2
   Mode: r1w1e1
Consumers:
1. Name: ada0
   Mode: r1w1e2
`,
    enclosures:
      'ses0:\n\tElement 1, Type: Array Device Slot\n\t\tStatus: OK\n\t\tDescription: Slot 07\n\t\tDevice Names: da1,pass1\n',
  });
  t.has(disks, [
    {
      path: '/dev/da1',
      serial: '',
      slot: 'Slot 07',
      usedBy: '',
      contents: '',
      stablePath: '/dev/diskid/DISK-Z2',
    },
    {
      model: 'ACME HD4000',
      serial: 'Z1',
      wwn: '5000c500',
      usedBy: 'GEOM',
      contents: 'partition table',
      smartctl: { type: 'atacam' },
    },
  ]);
  t.has(disks[1].children, [
    { usedBy: 'GEOM', children: [{ kind: 'mapped' }] },
    { usedBy: '', isBootPartition: true },
  ]);
  for (const name of ['ada0p2', 'gpt/zfs0', 'gpt/zfs0.eli'])
    t.equal(deviceFinder(disks)(name).disk.serial, 'Z1', name);
});

t.test('an id does not depend on the device name, and no two disks share one', async (t) => {
  const multipath = { model: 'M', serial: 'P', children: [{ name: '/dev/mapper/mpatha', type: 'mpath' }] };
  const disks = lsblk([
    { name: '/dev/sda', model: 'ACME HD', serial: 'Z1', wwn: '0x5' },
    { name: '/dev/sdb', model: 'ACME HD', serial: 'Z2', wwn: '0x5' },
    { name: '/dev/sdc', model: 'Dock', serial: '0000' },
    { name: '/dev/sdd', model: 'Dock', serial: '0000' },
    { name: '/dev/sde', ...multipath },
    { name: '/dev/sdf', ...multipath },
    { name: '/dev/vda' },
  ]);
  t.strictSame(
    [...identifyDisks(disks).values()],
    ['ACME_HD_Z1', 'ACME_HD_Z2', 'Dock_0000_sdc', 'Dock_0000_sdd', 'M_P', 'M_P', 'vda'],
  );
});

t.test('data at either end or in the middle is found', async (t) => {
  const [path, size] = [join(scratchFolder(), 'disk'), 256 * 2 ** 20];
  for (const offset of [undefined, 0, 4 * 2 ** 20 - 1, size / 2, size - 1]) {
    writeFileSync(path, '');
    diskFile(path, '', 256);
    const file = openSync(path, 'r+');
    if (offset !== undefined) writeSync(file, 'x', offset);
    closeSync(file);
    t.equal(await isBlank(path, size), offset === undefined, `at ${offset}`);
  }
});
