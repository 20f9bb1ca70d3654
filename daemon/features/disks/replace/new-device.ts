import { realpath, stat } from 'node:fs/promises';
import { errorCode, errorMessage, Refusal } from '../../../common/errors.js';
import { formatBytes } from '../../../common/human.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { within } from '../../../common/within.js';
import { isBlank } from '../../../platform/host/disks/contents.js';
import type { Located } from '../../../platform/host/disks/list.js';
import { type BlockDevice, withDescendants } from '../../../platform/host/disks/types.js';
import { poolOf } from '../../../platform/host/zfs/names.js';
import { lastPathOf, leavesOf, topOf, type Vdev } from '../../../platform/host/zpool/tree.js';
import type { PoolDevice, PoolReading } from '../../../platform/host/zpool/types.js';
import type { FileSystem } from '../../health/types.js';
import { diskOf, isWorking, type Listing } from '../membership.js';
import type { DiskRecord } from '../types.js';
import { isFileBacked, isLargeEnough } from './sizes.js';

/** Time for a disk to spin up and seek across. */
const READ_PATIENCE_MS = 60_000;

export interface Host {
  readonly pools: readonly PoolReading[];
  readonly records: readonly DiskRecord[];
  readonly listing: Listing;
  readonly fileSystems: readonly FileSystem[];
}

export interface NewDevice {
  readonly path: string;
  readonly sizeBytes: number;
  /** Empty for a file, and for a disk without one. */
  readonly serial: string;
  readonly located: Located | undefined;
  /** It holds data that the admin has agreed to lose. */
  readonly overwrites: boolean;
}

export interface Wanted {
  readonly pool: PoolReading;
  readonly old: Vdev;
  readonly neededBytes: number | null;
  readonly name: string;
  readonly forceSerial: string | undefined;
}

function refuse(reason: string, text: Phrase, extra: object = {}): never {
  throw new Refusal('conflict', text, { extra: { reason, ...extra } });
}

function overlap(one: BlockDevice, other: BlockDevice): boolean {
  return withDescendants(one).includes(other) || withDescendants(other).includes(one);
}

/** A device that has failed or is offline still belongs to its pool, but its name may lead to another disk by now. */
function holds(
  { records, listing }: Host,
  pool: PoolReading,
  member: PoolDevice,
  { disk, device }: Located,
): boolean {
  const named = listing.find(lastPathOf(member));
  if (isWorking(member)) return named !== undefined && overlap(named.device, device);
  if (diskOf(records, pool.name, member)?.id !== (listing.idOf({ disk, device }) ?? '')) return false;
  return named?.disk !== disk || overlap(named.device, device);
}

/** What has this disk or partition in use, as far as the system and the pools say. */
export function userOf(
  host: Host,
  located: Located,
  except: (member: PoolDevice) => boolean = () => false,
): string | undefined {
  const members = host.pools.flatMap((pool) =>
    pool.devices.filter(({ leaf }) => leaf).map((member) => ({ pool, member })),
  );
  const holding = members.filter(({ pool, member }) => holds(host, pool, member, located));
  const holder = holding.find(({ member }) => !except(member));
  if (holder) return holder.pool.name;
  // ZFS keeps its own hot spare open.
  if (holding.some(({ member }) => member.state === 'AVAIL')) return undefined;
  const [self, ...below] = withDescendants(located.device);
  return (
    [self, ...below].find((each) => each?.usedBy)?.usedBy ?? below.find(({ kind }) => kind === 'mapped')?.path
  );
}

async function locate({ listing, records }: Host, name: string): Promise<Located | undefined> {
  const named = records.filter(
    ({ id, serial, missing_since }) => missing_since === null && [id, serial].includes(name),
  );
  const path =
    named.length === 1
      ? named[0]?.path
      : name.startsWith('/')
        ? await realpath(name).catch(() => name)
        : name;
  return listing.find(name) ?? listing.find(path ?? name);
}

function checkDisk(
  host: Host,
  { pool, old, name }: Wanted,
  located: Located,
  isFree: (member: PoolDevice) => boolean,
): Omit<NewDevice, 'overwrites'> {
  const { disk, device } = located;
  const user = userOf(host, located, isFree);
  if (user !== undefined) refuse('in_use', phrase`${name} is in use by ${user}`);
  const sibling = leavesOf(topOf(old)).find(
    (leaf) => leaf !== old && isWorking(leaf.device) && host.listing.find(leaf.device.name)?.disk === disk,
  );
  if (sibling)
    refuse(
      'same_disk',
      phrase`${name} is on the same disk as ${sibling.device.name}, so ${pool.name} would lose both at once`,
    );
  const serial = host.records.find(({ id }) => id === host.listing.idOf(located))?.serial ?? disk.serial;
  const isAlias = device.aliases.includes(name);
  const path = isAlias ? name : (device === disk && disk.stablePath) || device.path;
  return { path, sizeBytes: device.sizeBytes, serial, located };
}

async function checkFile(
  host: Host,
  { pool, old, name }: Wanted,
  isFree: (member: PoolDevice) => boolean,
): Promise<Omit<NewDevice, 'overwrites'>> {
  const file = name.startsWith('/') ? await stat(name).catch(() => undefined) : undefined;
  if (!file?.isFile())
    throw new Refusal(
      'invalid',
      phrase`${quote(name)} is neither a disk or partition that this host lists, nor the full path of a file`,
    );
  if (!isFileBacked(old.device)) refuse('file', phrase`A file can only replace another file`);
  for (const other of host.pools) {
    for (const member of other.devices.filter((each) => each.leaf && isFileBacked(each) && !isFree(each))) {
      const theirs = await stat(lastPathOf(member)).catch(() => undefined);
      if (theirs?.ino === file.ino && theirs.dev === file.dev)
        refuse('in_use', phrase`${name} is in use by ${other.name}`);
    }
  }
  const path = await realpath(name);
  const mounts = host.fileSystems.filter(({ mount }) => path.startsWith(mount.replace(/\/?$/, '/')));
  const home = mounts.sort((a, b) => b.mount.length - a.mount.length)[0];
  if (home?.type.endsWith('zfs') && poolOf(home.device) === pool.name)
    refuse('in_use', phrase`${name} lies in the pool that it would be part of`);
  return { path, sizeBytes: file.size, serial: '', located: undefined };
}

/** What it holds, or an empty text. It is read even when its label says enough, since only that finds every user. */
async function contentsOf({
  path,
  sizeBytes,
  located,
}: Omit<NewDevice, 'overwrites'>): Promise<Phrase | string> {
  const blank = await within(READ_PATIENCE_MS, isBlank(path, sizeBytes)).catch((error: unknown) => {
    if (errorCode(error) === 'EBUSY') refuse('in_use', phrase`${path} is in use by ${'the kernel'}`);
    throw new Refusal('failedDependency', phrase`${path} cannot be read: ${errorMessage(error)}`);
  });
  if (blank === undefined)
    throw new Refusal('failedDependency', phrase`${path} cannot be read: ${'timeout'}`);
  const parts = located ? withDescendants(located.device) : [];
  const known = [
    ...new Set(parts.map(({ contents, poolLabel }) => `${contents} ${poolLabel}`.trim())),
  ].filter(Boolean);
  return known.join(', ') || (blank ? '' : phrase`not blank`);
}

/** Refuses a device that is in use, too small, or holds data. It changes nothing. */
export async function checkNewDevice(host: Host, wanted: Wanted): Promise<NewDevice> {
  const { pool, old, name, neededBytes, forceSerial } = wanted;
  const isHotSpare = (member: PoolDevice): boolean =>
    pool.devices.includes(member) && member.state === 'AVAIL';
  // A new disk in the old one's slot has its name.
  const isFree = (member: PoolDevice): boolean =>
    isHotSpare(member) || (member === old.device && !isWorking(member));
  const located = await locate(host, name);
  const device = located ? checkDisk(host, wanted, located, isFree) : await checkFile(host, wanted, isFree);
  const { path, sizeBytes, serial } = device;
  if (!isLargeEnough(sizeBytes, neededBytes))
    refuse(
      'too_small',
      phrase`${name} has ${formatBytes(sizeBytes)}, and ${pool.name} needs ${formatBytes(neededBytes ?? 0)}`,
    );

  const proof = serial || path;
  if (forceSerial !== undefined && ![proof, serial || name].includes(forceSerial))
    refuse('wrong_serial', phrase`The serial number of ${name} is not ${quote(forceSerial)}`);
  const spare = pool.devices.find(
    (member) =>
      isHotSpare(member) &&
      (located ? host.listing.find(member.name)?.device === located.device : member.name === path),
  );
  if (spare) return { ...device, path: spare.name, overwrites: false };
  const contents = await contentsOf(device);
  if (contents !== '' && forceSerial === undefined)
    refuse(
      'holds_data',
      phrase`${name} holds data (${contents}). To overwrite it, force it by its serial number or path: ${quote(proof, 300)}`,
      { force_serial: proof },
    );
  return { ...device, overwrites: contents !== '' };
}
