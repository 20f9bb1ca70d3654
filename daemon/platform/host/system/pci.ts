import { readdir, readFile, readlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { errorCode } from '../../../common/errors.js';
import { runProgram } from '../run.js';

const SYSFS = '/sys/bus/pci/devices';
const NAME_FILES = ['/usr/share/misc/pci.ids', '/usr/share/hwdata/pci.ids'];

/** By the hex digits of the class code, in pciconf's words: the original client picks its icons by them. */
const CLASSES: Readonly<Record<string, string>> = {
  '00': 'old',
  '01': 'mass storage',
  '0100': 'SCSI',
  '0101': 'ATA',
  '0104': 'RAID',
  '0106': 'SATA',
  '0107': 'SAS',
  '0108': 'NVM',
  '02': 'network',
  '0200': 'ethernet',
  '03': 'display',
  '0300': 'VGA',
  '0302': '3D',
  '04': 'multimedia',
  '0401': 'audio',
  '0403': 'HDA',
  '05': 'memory',
  '06': 'bridge',
  '0600': 'HOST-PCI',
  '0601': 'PCI-ISA',
  '0604': 'PCI-PCI',
  '07': 'simple comms',
  '0700': 'UART',
  '08': 'base peripheral',
  '09': 'input device',
  '0b': 'processor',
  '0c': 'serial bus',
  '0c03': 'USB',
  '0c04': 'Fibre Channel',
  '0c05': 'SMBus',
  '0d': 'wireless controller',
  '10': 'encrypt/decrypt',
  '11': 'dasp',
  '12': 'processing accelerators',
};

export interface Device {
  /** Its driver and a number, such as `em0`. `none0` has no driver. */
  readonly name: string;
  readonly address: string;
  readonly class: string;
  readonly subclass: string;
  /** These two are ids in hex where the host has no name for them. */
  readonly vendor: string;
  readonly device: string;
}

/** Reads `pciconf -lv`. Up to FreeBSD 12 the first line has both ids in `chip`. */
export function parsePciconf(output: string): Device[] {
  return output.split(/^(?=\S)/m).flatMap((block) => {
    const [, name, address = '', ids = ''] = /^([^\s@]+)@(pci[\d:]+):\s(.*)/.exec(block) ?? [];
    if (name === undefined) return [];
    const field = (key: string): string | undefined =>
      new RegExp(`^ +${key} += (.*)$`, 'm').exec(block)?.[1]?.replace(/^'(.*)'$/, '$1');
    const chip = /\bchip=0x(\w{4})(\w{4})/.exec(ids);
    const id = (key: string, inChip: number): string =>
      `0x${new RegExp(`\\b${key}=0x(\\w+)`).exec(ids)?.[1] ?? chip?.[inChip] ?? ''}`;
    const [vendor, device] = [field('vendor') ?? id('vendor', 2), field('device') ?? id('device', 1)];
    return {
      name,
      address,
      class: field('class') ?? 'other',
      subclass: field('subclass') ?? '',
      vendor,
      device,
    };
  });
}

/** Looks up a pair of ids in the text of pci.ids. */
export function namesOf(list: string, vendorId: string, deviceId: string): Pick<Device, 'vendor' | 'device'> {
  const start = list.indexOf(`\n${vendorId}  `) + 1;
  const block = start === 0 ? '' : (/^.*(?:\n[\t#].*)*/.exec(list.slice(start))?.[0] ?? '');
  const [heading = '', ...rows] = block.split('\n');
  const row = rows.find((line) => line.startsWith(`\t${deviceId}  `));
  return {
    vendor: heading.slice(vendorId.length).trim() || `0x${vendorId}`,
    device: row?.slice(deviceId.length + 1).trim() ?? `0x${deviceId}`,
  };
}

async function readSysfs(): Promise<Device[]> {
  const addresses = await readdir(SYSFS).catch((error: unknown) => {
    // A board or a virtual machine without PCI.
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  });
  let list = '';
  for (const file of NAME_FILES) list ||= await readFile(file, 'utf8').catch(() => '');
  const counts = new Map<string, number>();
  const devices: Device[] = [];
  for (const address of addresses.sort()) {
    const hex = async (file: string): Promise<string> =>
      (await readFile(join(SYSFS, address, file), 'utf8')).trim().slice(2);
    const [code, vendorId, deviceId] = await Promise.all([hex('class'), hex('vendor'), hex('device')]);
    const driver = basename(await readlink(join(SYSFS, address, 'driver')).catch(() => 'none'));
    const unit = counts.get(driver) ?? 0;
    counts.set(driver, unit + 1);
    devices.push({
      name: `${driver}${/\d$/.test(driver) ? '.' : ''}${unit}`,
      address,
      class: CLASSES[code.slice(0, 2)] ?? 'other',
      subclass: CLASSES[code.slice(0, 4)] ?? '',
      ...namesOf(list, vendorId, deviceId),
    });
  }
  return devices;
}

export async function listPciDevices(): Promise<Device[]> {
  if (process.platform !== 'freebsd') return readSysfs();
  return parsePciconf((await runProgram('pciconf', ['-lv'])).stdout);
}
