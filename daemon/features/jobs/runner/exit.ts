import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, resolve } from 'node:path';

const NOT_FOUND = 127;
export const CANNOT_RUN = 126;
const SIGNAL_BASE = 128;

export interface Exit {
  /** As a shell would report it. */
  readonly code: number;
  /** Why the program did not start. */
  readonly failure?: string;
}

export function signalExit(signal: NodeJS.Signals): Exit {
  return { code: SIGNAL_BASE + constants.signals[signal] };
}

export function spawnFailure(
  program: string,
  { cwd, path = '' }: { cwd: string; path: string | undefined },
  { code, message }: { code?: string; message?: string },
): Exit {
  if (!existsSync(cwd)) return { code: CANNOT_RUN, failure: `${cwd}: no such folder` };
  // A folder of PATH that the account may not enter gives EACCES for every missing program.
  const isInPath = (): boolean =>
    path.split(delimiter).some((folder) => existsSync(resolve(cwd, folder, program)));
  if (code === 'ENOENT' || (code === 'EACCES' && !program.includes('/') && !isInPath()))
    return { code: NOT_FOUND, failure: `${program}: command not found` };
  return { code: CANNOT_RUN, failure: `${program}: ${code === 'EACCES' ? 'permission denied' : message}` };
}
