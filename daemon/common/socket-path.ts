import { openSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from './errors.js';

/** `sun_path` holds 104 bytes on FreeBSD and 108 on Linux, and Node cuts a longer path without a word. */
const MAX_SOCKET_PATH_BYTES = 103;

const openFolders = new Map<string, number>();

export function fitsSocketPath(path: string): boolean {
  return Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES;
}

/** A path by which this process can bind or reach the unix socket `name` in `folder`, however deep that lies. */
export function socketPath(folder: string, name: string): string {
  const path = join(folder, name);
  if (fitsSocketPath(path)) return path;
  if (process.platform !== 'linux')
    throw new SetupError(`${folder} is too long a path for a socket: choose a shorter STATE_DIR`);
  const descriptor = openFolders.get(folder) ?? openSync(folder, 'r');
  openFolders.set(folder, descriptor);
  return `/proc/self/fd/${descriptor}/${name}`;
}
