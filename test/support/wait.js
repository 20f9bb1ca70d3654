import { setTimeout as delay } from 'node:timers/promises';

/** For a machine that is many times slower, such as an emulated one. Tests wait longer there, and poll less often. */
export const SLOWDOWN = Number(process.env.TEST_SLOWDOWN) || 1;

/** Long, so that a loaded machine does not fail a test. A passing test never waits it out. */
export const DEADLINE_MS = 60_000 * SLOWDOWN;

/** Resolves to the first truthy result of `check`. */
export async function until(check, what = String(check), timeoutMs = DEADLINE_MS) {
  for (const deadline = Date.now() + timeoutMs; ; await delay(25 * SLOWDOWN)) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
  }
}
