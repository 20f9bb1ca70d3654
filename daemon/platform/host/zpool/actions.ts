import { quote } from '../../../common/phrase.js';
import { isPoolName, runZpool } from './command.js';

async function changePool(subcommand: string, pool: string): Promise<void> {
  if (!isPoolName(pool)) throw new Error(`Expected the name of a pool, and got ${quote(pool)}`);
  await runZpool('change', [subcommand, pool]);
}

/** Starts a scrub, and does not wait for its end. */
export function scrubPool(pool: string): Promise<void> {
  return changePool('scrub', pool);
}

/** Resets the error counts of the pool's devices. */
export function clearPoolErrors(pool: string): Promise<void> {
  return changePool('clear', pool);
}
