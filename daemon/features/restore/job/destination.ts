import {
  chmodSync,
  chownSync,
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../../common/phrase.js';
import type { RestoreOrder } from './order.js';

// Node has no openat. The working directory serves instead: once it is a folder that was checked, a name without a
// slash stays in that folder, whatever a user does to the path above it.

const statIfThere = (name: string): Stats | undefined => lstatSync(name, { throwIfNoEntry: false });

/** Steps into a real folder of the working directory. */
export function enter(name: string): Stats {
  const seen = statIfThere(name);
  if (!seen?.isDirectory()) {
    const what =
      seen === undefined
        ? 'does not exist'
        : seen.isSymbolicLink()
          ? 'is a symbolic link, which is not followed'
          : 'is no folder';
    throw new Error(`${quote(join(process.cwd(), name), 300)} ${what}`);
  }
  process.chdir(name);
  const reached = statSync('.');
  if (reached.dev !== seen.dev || reached.ino !== seen.ino)
    throw new Error(`${quote(name)} was swapped for another folder`);
  return reached;
}

/** Makes a folder that only we can enter, and steps into it. */
export function enterNew(name: string): void {
  mkdirSync(name, 0o700);
  const { uid, mode } = enter(name);
  if (uid !== process.getuid?.() || (mode & 0o077) !== 0)
    throw new Error(`${quote(name)} was swapped for another folder`);
}

/** Steps down to the folder that will hold the entry, and gives the entry's name there. */
export function enterParent({ destination, root, components, makesFolders }: RestoreOrder): string {
  const folders = destination.split('/').filter(Boolean);
  const name = folders.pop();
  if (name === undefined) throw new Error('Nothing can be restored over /');
  process.chdir('/');
  for (const [index, folder] of folders.entries()) {
    const depth = components.length - folders.length + index;
    if (!makesFolders || depth < 1 || statIfThere(folder) !== undefined) {
      enter(folder);
      continue;
    }
    const { uid, gid, mode } = lstatSync(join(root, ...components.slice(0, depth)));
    enterNew(folder);
    chownSync('.', uid, gid);
    chmodSync('.', mode & 0o7777);
  }
  return name;
}

/** Moves an entry from the working directory up beside it. A folder in its way is renamed, and that name returned. */
export function moveUp(entry: string, name: string, overwrite: boolean): string | undefined {
  const target = `../${name}`;
  const isFolder = lstatSync(entry).isDirectory();
  const old = overwrite ? statIfThere(target) : undefined;
  if (old !== undefined && !old.isDirectory() && !isFolder) return void renameSync(entry, target);
  // What is newer than the snapshot in a folder would be lost with it.
  const aside = old && `${name.slice(0, 50)}.before-restore-${new Date().toISOString().replace(/\D/g, '')}`;
  if (aside !== undefined) renameSync(target, `../${aside}`);
  // rename replaces silently, so the name is first claimed in a way that fails if it is taken.
  if (isFolder) mkdirSync(target, 0o700);
  else closeSync(openSync(target, 'wx', 0o600));
  renameSync(entry, target);
  return aside;
}
