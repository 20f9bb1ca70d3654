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
