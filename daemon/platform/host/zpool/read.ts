import { isDeepStrictEqual } from 'node:util';
import { ProgramFailed } from '../run.js';
import { runZpool } from './command.js';
import { parsePoolList } from './list.js';
import { parsePoolStatus } from './status.js';
import type { PoolDevice, PoolListing, PoolReading, PoolStatus } from './types.js';

const NO_STATUS: PoolStatus = {
  explanation: '',
  advice: '',
  scan: null,
  scans: [],
  devices: [],
  data_errors: 0,
};

/** In a FreeBSD jail without /dev/zfs, the bare text of the error is all that zpool says. */
const NOT_IN_USE =
  /zfs-fuse daemon is running|ZFS modules (are not |cannot be auto-)loaded|failed to (initialize|load)|\/dev\/zfs|permission denied|^(No such file or directory|Operation not permitted)$/im;

/** With `mayReuse`, the `known` readings spare the `zpool status`, as long as `zpool list` shows just what it did. */
export async function readPools(
  timeoutMs: number,
  known: readonly PoolReading[] = [],
  mayReuse = false,
): Promise<readonly PoolReading[]> {
  const list = async (): Promise<PoolListing[]> =>
    parsePoolList(await runZpool('reading', ['list'], timeoutMs));
  let listings = await list();
  if (listings.length === 0) return [];
  if (mayReuse && isDeepStrictEqual(listings.map(rowOf), known.map(rowOf))) return known;

  const status = async (): Promise<Map<string, PoolStatus>> =>
    parsePoolStatus(await runZpool('reading', ['status'], timeoutMs));
  let statuses = await status();
  // A disk that fails between the two commands would show as dead in a pool that is ONLINE, and an export as a gap.
  const isAtOdds = ({ name, health }: PoolListing): boolean =>
    (health === 'ONLINE') !== statuses.get(name)?.devices.every(isSound);
  if (listings.some(isAtOdds)) listings = await list();
  if (listings.some(({ name, health }) => health === 'ONLINE' && !statuses.has(name)))
    statuses = await status();

  return listings.map((listing) => {
    const found = statuses.get(listing.name);
    // Output that is cut short ends before the table.
    if (found && (found.devices.length > 0 || listing.health !== 'ONLINE'))
      return { ...found, ...listing, has_status: true };
    const last = known.find(({ name, health }) => name === listing.name && health === listing.health);
    return { ...(last ?? NO_STATUS), ...listing, has_status: false };
  });
}

function rowOf({ name, columns }: PoolListing): unknown {
  return [name, columns];
}

/** Cache and spare disks have no say in the health of their pool. */
function isSound({ role, state }: PoolDevice): boolean {
  return state === 'ONLINE' || role === 'cache' || role === 'spares';
}

/** The tools are installed, but ZFS itself is not loaded, or is closed to this user. */
export function meansZfsIsOff(error: unknown): boolean {
  return error instanceof ProgramFailed && NOT_IN_USE.test(error.result.stderr);
}
