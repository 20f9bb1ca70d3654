import { isDeepStrictEqual } from 'node:util';
import { ProgramFailed } from '../run.js';
import { runZpool } from './command.js';
import { parsePoolList } from './list.js';
import { parsePoolStatus } from './status.js';
import type { PoolDevice, PoolListing, PoolReading, PoolStatus } from './types.js';

/** For a pool that was exported between the two commands. */
const NO_STATUS: PoolStatus = { explanation: '', advice: '', scan: null, devices: [], data_errors: 0 };

const NOT_IN_USE =
  /zfs-fuse daemon is running|ZFS modules (are not |cannot be auto-)loaded|failed to (initialize|load)|\/dev\/zfs|permission denied/i;

/** A `recent` reading spares the `zpool status`, as long as `zpool list` shows just what it showed then. */
export async function readPools(
  timeoutMs: number,
  recent?: readonly PoolReading[],
): Promise<readonly PoolReading[]> {
  const list = async (): Promise<PoolListing[]> =>
    parsePoolList(await runZpool('reading', ['list'], timeoutMs));
  let listings = await list();
  if (listings.length === 0) return [];
  if (recent && isDeepStrictEqual(listings.map(rowOf), recent.map(rowOf))) return recent;
  const statuses = parsePoolStatus(await runZpool('reading', ['status'], timeoutMs));
  // A disk that fails between the two commands would show as dead in a pool that is ONLINE.
  const isAtOdds = ({ name, health }: PoolListing): boolean =>
    (health === 'ONLINE') !== (statuses.get(name) ?? NO_STATUS).devices.every(isSound);
  if (listings.some(isAtOdds)) listings = await list();
  return listings.map((listing) => ({ ...listing, ...(statuses.get(listing.name) ?? NO_STATUS) }));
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
