import { basename } from 'node:path';
import { runUnlessStuck } from '../run-unless-stuck.js';
import type { BlockDevice, HostDisk } from './types.js';

const MAX_DEPTH = 16;

export interface GeomOutputs {
  /** `sysctl -n kern.geom.conftxt`: every provider, indented by a number under the one it is built on. */
  readonly tree: string;
  /** `geom disk list` and `geom part list`. */
  readonly lists: string;
  /** `sesutil map`. */
  readonly enclosures: string;
}

interface Provider {
  readonly geomClass: string;
  readonly name: string;
  readonly sizeBytes: number;
  readonly rest: string;
  readonly children: Provider[];
}

type Fields = ReadonlyMap<string, ReadonlyMap<string, string>>;

function parseTree(text: string): Provider[] {
  const roots: Provider[] = [];
  const parents: Provider[] = [];
  for (const [, level, geomClass = '', name = '', size, rest = ''] of text.matchAll(
    /^(\d+) (\S+) (\S+) (\d{1,20}) (.*)$/gm,
  )) {
    const depth = Number(level);
    if (depth > parents.length || depth > MAX_DEPTH) continue;
    const provider = { geomClass, name, sizeBytes: Number(size), rest, children: [] };
    parents.length = depth;
    (parents.at(-1)?.children ?? roots).push(provider);
    parents.push(provider);
  }
  return roots;
}

/** A disk is listed again as the consumer of its partitions, so its first entry counts. */
function parseLists(text: string): Fields {
  const providers = new Map<string, Map<string, string>>();
  let fields: Map<string, string> | undefined;
  for (const line of text.split('\n')) {
    const name = /^\d+\. Name: (\S+)/.exec(line)?.[1];
    const [, key, value = ''] = /^ {3}(\w+): (.*)$/.exec(line) ?? [];
    if (key !== undefined) fields?.set(key, value.trim() === '(null)' ? '' : value.trim());
    else fields = name === undefined || providers.has(name) ? undefined : new Map();
    if (name !== undefined && fields) providers.set(name, fields);
  }
  return providers;
}

function parseSlots(text: string): Map<string, string> {
  const slots = new Map<string, string>();
  for (const element of text.split('\tElement ').slice(1)) {
    const slot = /Description: (.+)/.exec(element)?.[1]?.trim() ?? `Element ${Number.parseInt(element, 10)}`;
    for (const name of /Device Names: (.+)/.exec(element)?.[1]?.split(',') ?? [])
      slots.set(name.trim(), slot);
  }
  return slots;
}

function describe(provider: Provider, fields: Fields, kind: BlockDevice['kind']): BlockDevice {
  // A label is the same device under another name, and what is built on it is built on the device.
  const labels = provider.children.filter(({ geomClass }) => geomClass === 'LABEL');
  const children = [provider, ...labels]
    .flatMap((each) => each.children)
    .filter(({ geomClass }) => geomClass !== 'LABEL');
  const isOpen = /w[1-9]|e[1-9]/.test(fields.get(provider.name)?.get('Mode') ?? '');
  return {
    path: `/dev/${provider.name}`,
    aliases: labels.map(({ name }) => `/dev/${name}`),
    kind,
    sizeBytes: provider.sizeBytes,
    contents: children.some(({ geomClass }) => geomClass === 'PART') ? 'partition table' : '',
    poolLabel: '',
    usedBy: isOpen ? 'GEOM' : '',
    isBootPartition: / ty (efi|freebsd-boot)( |$)/.test(provider.rest),
    children: children.map((child) =>
      describe(child, fields, child.geomClass === 'PART' ? 'partition' : 'mapped'),
    ),
  };
}

export function parseGeom({ tree, lists, enclosures }: GeomOutputs): HostDisk[] {
  const [fields, slots] = [parseLists(lists), parseSlots(enclosures)];
  return parseTree(tree)
    .filter(({ name, sizeBytes }) => sizeBytes > 0 && !/^cd\d/.test(name))
    .map((provider) => {
      const device = describe(provider, fields, 'disk');
      const field = (name: string): string => fields.get(provider.name)?.get(name) ?? '';
      return {
        ...device,
        isPhysical: provider.geomClass === 'DISK',
        model: field('descr'),
        serial: field('ident'),
        wwn: field('lunid'),
        slot: slots.get(provider.name) ?? '',
        stablePath: device.aliases.find((alias) => alias.startsWith('/dev/diskid/')) ?? '',
        smartctl: { path: device.path, type: provider.name.startsWith('ada') ? 'atacam' : '' },
      };
    });
}

async function outputOf(program: string, ...args: string[]): Promise<string> {
  return (await runUnlessStuck([program, ...args].join(' '), program, args)).stdout;
}

/** smartctl wants the controller of an NVMe disk, whose number need not be the disk's. */
async function withController(disk: HostDisk): Promise<HostDisk> {
  if (!/^\/dev\/n(vd|da)\d/.test(disk.path)) return disk;
  const controller = /^nvme\d+/.exec(
    await outputOf('nvmecontrol', 'nsid', basename(disk.path)).catch(() => ''),
  )?.[0];
  return controller === undefined
    ? disk
    : { ...disk, smartctl: { path: `/dev/${controller}`, type: 'nvme' } };
}

export async function listFreeBsdDisks(): Promise<HostDisk[]> {
  const [tree, disks, partitions, enclosures] = await Promise.all([
    outputOf('sysctl', '-n', 'kern.geom.conftxt'),
    outputOf('geom', 'disk', 'list'),
    outputOf('geom', 'part', 'list').catch(() => ''),
    // Most hosts have no enclosure.
    outputOf('sesutil', 'map').catch(() => ''),
  ]);
  return Promise.all(parseGeom({ tree, lists: `${disks}\n${partitions}`, enclosures }).map(withController));
}
