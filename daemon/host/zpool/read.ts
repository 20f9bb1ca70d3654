import { ProgramFailed } from '../run.js';
import { runZpool } from './command.js';
import { parsePoolList } from './list.js';
import { parsePoolStatus } from './status.js';
import type { PoolReading, PoolStatus } from './types.js';

/** For a pool that was exported between the two commands. */
const NO_STATUS: PoolStatus = { explanation: '', advice: '', scan: null, devices: [], data_errors: 0 };

const NOT_IN_USE =
  /zfs-fuse daemon is running|ZFS modules (are not|cannot be auto-)loaded|failed to (initialize|load)|\/dev\/zfs|permission denied/i;

export async function readPools(timeoutMs: number): Promise<PoolReading[]> {
  const listings = parsePoolList(await runZpool('reading', ['list'], timeoutMs));
  if (listings.length === 0) return [];
  const statuses = parsePoolStatus(await runZpool('reading', ['status'], timeoutMs));
  return listings.map((listing) => ({ ...listing, ...(statuses.get(listing.name) ?? NO_STATUS) }));
}

/** The tools are installed, but ZFS itself is not loaded, or is closed to this user. */
export function meansZfsIsOff(error: unknown): boolean {
  return error instanceof ProgramFailed && NOT_IN_USE.test(error.result.stderr);
}
