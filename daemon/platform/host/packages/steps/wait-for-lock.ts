// Runs a command of apt's, again and again while another apt holds a lock. DPkg::Lock::Timeout covers neither the
// lock on the package lists nor apt-mark.
import { setTimeout as delay } from 'node:timers/promises';
import { runVisibly } from './step.js';

const PATIENCE_MS = 600_000;
const DELAYS_MS = { first: 500, longest: 15_000 };
const LOCKED = /Could not get lock|(locked|held) by (another )?process/;

const deadline = performance.now() + PATIENCE_MS;
for (let delayMs = DELAYS_MS.first; ; delayMs = Math.min(2 * delayMs, DELAYS_MS.longest)) {
  const { code, output } = await runVisibly(process.argv.slice(2));
  process.exitCode = code;
  if (code === 0 || !LOCKED.test(output) || performance.now() > deadline) break;
  console.log('Waiting for the lock');
  await delay(delayMs);
}
