import type { BigIntStats } from 'node:fs';
import { lstat, readlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';

// All of this runs as root in folders that users control, so it follows no link that a user could have made.

const MAX_LINKS = 40;
const [STICKY, WRITABLE_BY_OTHERS] = [0o1000n, 0o022n];

export function componentsOf(path: string): string[] {
  const components = path.split('/').filter((name) => name !== '' && name !== '.');
  if (!path.startsWith('/') || components.includes('..'))
    throw new Refusal('invalid', phrase`The path ${quote(path)} must start with / and hold no ..`);
  return components;
}

/** Undefined where there is no such entry. */
export function statOf(path: string | Buffer): Promise<BigIntStats | undefined> {
  return lstat(path, { bigint: true }).catch((error: NodeJS.ErrnoException) => {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(error.code ?? '')) return undefined;
    throw error;
  });
}

/** The entry below a root, reached through real folders alone. */
export async function statBelow(
  root: string,
  components: readonly string[],
): Promise<BigIntStats | undefined> {
  // The dot makes ZFS mount a snapshot.
  let [path, stats] = [root, await statOf(`${root}/.`)];
  for (const name of components) {
    if (!stats?.isDirectory()) return undefined;
    path = join(path, name);
    stats = await statOf(path);
  }
  return stats;
}

function isOurs({ uid }: BigIntStats): boolean {
  return uid === 0n || Number(uid) === process.getuid?.();
}

/** Whether no other user can swap this entry of that folder. */
function isFixed(folder: BigIntStats, entry: BigIntStats): boolean {
  return (
    isOurs(folder) &&
    ((folder.mode & WRITABLE_BY_OTHERS) === 0n || ((folder.mode & STICKY) !== 0n && isOurs(entry)))
  );
}

/**
 * Follows the system's own links among a path's folders, such as FreeBSD's /home, and leaves the others as names.
 * `isFixed` says that no other user can make the path lead elsewhere.
 */
export async function resolveSystemLinks(
  path: string,
  links = 0,
): Promise<{ path: string; isFixed: boolean }> {
  const components = componentsOf(path);
  let [reached, folder] = ['/', await statOf('/')];
  for (const [index, name] of components.entries()) {
    const entry = await statOf(join(reached, name));
    if (folder === undefined || entry === undefined || !isFixed(folder, entry))
      return { path: join('/', ...components), isFixed: false };
    [reached, folder] = [join(reached, name), entry];
    if (!entry.isSymbolicLink() || index === components.length - 1) continue;
    if (links === MAX_LINKS) break;
    return resolveSystemLinks(
      resolve(dirname(reached), await readlink(reached), ...components.slice(index + 1)),
      links + 1,
    );
  }
  return { path: join('/', ...components), isFixed: folder?.isDirectory() === true };
}
