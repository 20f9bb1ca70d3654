// Lets a real daemon reach a time limit of 10 s or more without the wait.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './folders.js';
import { until } from './wait.js';

/** For the daemon's `env`. */
export function hurryEnv() {
  return {
    NODE_OPTIONS: `--import=${new URL('hurry-preload.js', import.meta.url)}`,
    HURRY_FILE: join(scratchFolder(), 'ms'),
  };
}

/**
 * Moves its monotonic clock on, and fires the timers that were set to exactly this long, so that a limit of
 * another length is not taken for this one. Resolves to how many there were.
 */
export async function hurry(daemon, seconds) {
  const before = daemon.stderr.length;
  writeFileSync(daemon.env.HURRY_FILE, String(seconds * 1000));
  daemon.process.kill('SIGUSR2');
  return Number((await until(() => /hurried (\d+)\n/.exec(daemon.stderr.slice(before))))[1]);
}
