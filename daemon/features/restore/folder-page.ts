import type { BigIntStats } from 'node:fs';
import { type Budget, type EntryFacts, factsOf, fingerprint, rawNamesIn, rawPath } from './entries.js';
import { statOf } from './paths.js';

export const CHANGES = ['same', 'changed', 'deleted', 'added', 'unknown'] as const;

/** The entries that are compared within the folders of one page. */
const MAX_COMPARED = 10_000;

export interface FolderEntry extends EntryFacts {
  readonly name: string;
  /** What has become of it in the live dataset. */
  readonly change: (typeof CHANGES)[number];
}

export interface FolderPage {
  readonly entries: readonly FolderEntry[];
  readonly next: string | null;
}

/** The first names after one, of all these folders together, in memory that grows with the page alone. */
async function firstNames(folders: readonly string[], after: string, count: number): Promise<string[]> {
  let names: string[] = [];
  const trim = (): string[] => (names = [...new Set(names)].sort().slice(0, count));
  for (const folder of folders) {
    for await (const name of rawNamesIn(folder)) {
      if (name > after && name !== '.zfs' && names.push(name) > 8 * count) trim();
    }
  }
  return trim();
}

async function compare(
  then: [Buffer, BigIntStats],
  now: [Buffer, BigIntStats],
  budget: Budget,
): Promise<FolderEntry['change']> {
  const before = await fingerprint(...then, budget, false);
  const after = before && (await fingerprint(...now, budget, false).catch(() => undefined));
  return after === undefined ? 'unknown' : before === after ? 'same' : 'changed';
}

/** `live` is the same folder today: null when it is gone, and undefined when the dataset is not mounted. */
export async function readFolderPage(
  folder: string,
  live: string | null | undefined,
  after = '',
  limit: number,
): Promise<FolderPage> {
  const start = Buffer.from(after, 'base64url').toString('latin1');
  const names = await firstNames(live ? [folder, live] : [folder], start, limit + 1);
  const device = live ? (await statOf(live))?.dev : undefined;
  const budget = { left: MAX_COMPARED };
  const entries: FolderEntry[] = [];
  for (const name of names.slice(0, limit)) {
    const [thenPath, nowPath] = [rawPath(folder, name), rawPath(live ?? '', name)];
    const [then, now] = [await statOf(thenPath), live ? await statOf(nowPath) : undefined];
    const stats = then ?? now;
    if (stats === undefined) continue;
    let change: FolderEntry['change'] = 'unknown';
    if (then === undefined) change = 'added';
    else if (now === undefined) change = live === undefined ? 'unknown' : 'deleted';
    else if (now.dev === device) change = await compare([thenPath, then], [nowPath, now], budget);
    entries.push({ name: Buffer.from(name, 'latin1').toString(), ...factsOf(stats), change });
  }
  const last = names.length > limit ? names[limit - 1] : undefined;
  return { entries, next: last === undefined ? null : Buffer.from(last, 'latin1').toString('base64url') };
}
