import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../../common/errors.js';

/** There from the first change that a restore makes until its last. */
export function restoreMarker(stateDir: string): string {
  return join(stateDir, 'restore-in-progress');
}

export function refuseHalfRestored(stateDir: string): void {
  if (!existsSync(restoreMarker(stateDir))) return;
  throw new SetupError(`A restore into ${stateDir} did not finish. Empty that directory and restore again`);
}
