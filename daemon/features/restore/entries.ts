import { createHash } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { statOf } from './paths.js';

export const ENTRY_TYPES = ['file', 'folder', 'link', 'other'] as const;

export interface EntryFacts {
  readonly type: (typeof ENTRY_TYPES)[number];
  readonly size_bytes: number;
  readonly modified: number;
}

export function factsOf(stats: BigIntStats): EntryFacts {
  const type = stats.isFile()
    ? 'file'
    : stats.isDirectory()
      ? 'folder'
      : stats.isSymbolicLink()
        ? 'link'
        : 'other';
  return {
    type,
    size_bytes: type === 'folder' ? 0 : Number(stats.size),
    modified: Number(stats.mtimeMs) / 1000,
  };
}

/** Names as their bytes, one to a character, so that one which is not UTF-8 can be ordered and found again. */
export async function* rawNamesIn(folder: string | Buffer): AsyncGenerator<string> {
  // Node takes this encoding, though its types do not. It needs the bytes where it must ask for an entry's type.
  const options = { encoding: 'buffer' as BufferEncoding, bufferSize: 1024 };
  for await (const { name } of await opendir(folder, options)) yield Buffer.from(name).toString('latin1');
}

export function rawPath(folder: string | Buffer, rawName: string): Buffer {
  return Buffer.concat([Buffer.from(folder), Buffer.from(`/${rawName}`, 'latin1')]);
}

/** How many more entries may be looked at. */
export interface Budget {
  left: number;
}

/**
 * Equal for two entries that hold the same, going by names, sizes, times, owners and modes. `isStrict` adds the
 * time of the last change of any kind, which a restored file does not share. Undefined once the budget is spent.
 */
export async function fingerprint(
  path: string | Buffer,
  stats: BigIntStats,
  budget: Budget,
  isStrict: boolean,
): Promise<string | undefined> {
  const hash = createHash('sha256').update(`${stats.mode} ${stats.uid} ${stats.gid} `);
  if (!stats.isDirectory())
    return hash
      .update(`${stats.size} ${stats.mtimeNs} ${isStrict ? stats.ctimeNs : ''}`)
      .digest('hex')
      .slice(0, 16);
  const names: string[] = [];
  for await (const name of rawNamesIn(path)) {
    if (--budget.left < 0) return undefined;
    if (name !== '.zfs') names.push(name);
  }
  for (const name of names.sort()) {
    const child = await statOf(rawPath(path, name));
    // Another dataset is mounted there, and has snapshots of its own.
    if (child === undefined || child.dev !== stats.dev) return undefined;
    const inner = await fingerprint(rawPath(path, name), child, budget, isStrict);
    if (inner === undefined) return undefined;
    hash.update(`${name}/${inner}/`, 'latin1');
  }
  return hash.digest('hex').slice(0, 16);
}
