import type { FileVersion } from './api-types.js';
import type { DeckhandClient } from './client.js';

/** Every distinct version of a file or folder, newest first, from as many pages as that takes. */
export async function readFileVersions(
  client: DeckhandClient,
  address: Readonly<Record<string, string>>,
): Promise<FileVersion[]> {
  const all = new Map<string, FileVersion>();
  let before: string | null = null;
  do {
    const query: string = new URLSearchParams({ ...address, ...(before !== null && { before }) }).toString();
    const page = await client.api('GET', `/api/snapshots/versions?${query}`);
    for (const found of page.versions) {
      const known = all.get(found.version);
      all.set(
        found.version,
        known ? { ...known, snapshot_count: known.snapshot_count + found.snapshot_count } : found,
      );
    }
    before = page.next;
  } while (before !== null);
  return [...all.values()];
}
