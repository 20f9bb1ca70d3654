import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/** A service's PATH often lacks these. */
const SYSTEM_FOLDERS = ['/sbin', '/usr/sbin', '/usr/local/sbin', '/bin', '/usr/bin', '/usr/local/bin'];

/** PATH and then the system's folders. Relative entries are dropped, since root must not run what lies about. */
export function searchPath(): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  return [...new Set([...folders, ...SYSTEM_FOLDERS])].join(delimiter);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a host program, or undefined where it is not installed. */
export function findProgram(name: string): string | undefined {
  if (isAbsolute(name)) return isExecutable(name) ? name : undefined;
  return searchPath()
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isExecutable);
}

const HARMLESS_VARIABLES = ['HOME', 'USER', 'LOGNAME', 'TZ', 'TMPDIR'];

/** The environment of a child. It is built from a short list, so that none of the daemon's secrets is in it. */
export function childEnvironment(): Record<string, string> {
  const environment: Record<string, string> = { PATH: searchPath() };
  for (const name of HARMLESS_VARIABLES) {
    const value = process.env[name];
    if (value !== undefined) environment[name] = value;
  }
  return environment;
}
