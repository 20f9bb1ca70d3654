import { quote } from '../../../common/phrase.js';
import { shareCalls } from '../../../common/shared-call.js';
import { checkedPool, runZpool } from './command.js';

/** The command returns once the pool has synced, which takes minutes on a large or busy one. */
const SCRUB_START_TIMEOUT_MS = 3_600_000;

/** Starts a scrub or resumes a paused one, and does not wait for its end. */
export const scrubPool = shareCalls(async (pool: string): Promise<void> => {
  await runZpool(`scrub ${pool}`, ['scrub', checkedPool(pool)], SCRUB_START_TIMEOUT_MS);
});

/** A paused error scrub blocks every other scrub of its pool. */
export async function resumeErrorScrub(pool: string): Promise<void> {
  await runZpool(`scrub ${pool}`, ['scrub', '-e', checkedPool(pool)], SCRUB_START_TIMEOUT_MS);
}

/** Resets the error counts of the pool's devices. */
export async function clearPoolErrors(pool: string): Promise<void> {
  await runZpool('change', ['clear', checkedPool(pool)]);
}

/** These wait for the pool to sync, and `replace` also for the new disk to be labeled. */
const DEVICE_TIMEOUT_MS = 300_000;

function checkedDevice(name: string): string {
  if (name === '' || name.startsWith('-')) throw new Error(`Expected a device, and got ${quote(name)}`);
  return name;
}

export type DeviceChange = 'online' | 'offline' | 'detach';

export async function changeDevice(change: DeviceChange, pool: string, device: string): Promise<void> {
  await runZpool('change', [change, checkedPool(pool), checkedDevice(device)], DEVICE_TIMEOUT_MS);
}

/** Starts the resilver, and does not wait for its end. `overwrite` lets ZFS take a device that holds data. */
export async function replaceDevice(
  pool: string,
  old: string,
  path: string,
  overwrite: boolean,
): Promise<void> {
  const operands = [checkedPool(pool), checkedDevice(old), checkedDevice(path)];
  await runZpool('change', ['replace', ...(overwrite ? ['-f'] : []), ...operands], DEVICE_TIMEOUT_MS);
}
