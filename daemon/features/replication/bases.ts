// The base is the newest snapshot that source and copy share. These are the names under which a task keeps it.
import { destroyBookmark, release } from '../../platform/host/zfs/changes.js';
import { tolerate, type ZfsHost } from '../../platform/host/zfs/host.js';
import type { Bookmark } from '../../platform/host/zfs/listing.js';
import { indexSnapshots, type SnapshotIndex } from '../../platform/host/zfs/snapshot-index.js';

export function bookmarkName(hold: string, { dataset, guid }: { dataset: string; guid: string }): string {
  return `${dataset}#${hold}_${BigInt(guid).toString(16)}`;
}

export function bookmarksOf(hold: string, index: SnapshotIndex): Bookmark[] {
  return [...index.values()].flatMap(({ bookmarks }) =>
    bookmarks.filter(({ label }) => label.startsWith(`${hold}_`)),
  );
}

export function indexIfThere(host: ZfsHost, root: string, recursive = true): Promise<SnapshotIndex> {
  return indexSnapshots(host, root, { recursive }).catch(tolerate(new Map(), 'missing'));
}

/** Takes holds off a dataset and all below it. Not every ZFS can list a snapshot's tags, so this tries each. */
export async function releaseTree(
  host: ZfsHost,
  holds: readonly string[],
  root: string,
  { withBookmarks = false } = {},
): Promise<void> {
  const index = await indexIfThere(host, root);
  const held = [...index.values()].flatMap((list) => list.held().map(({ name }) => name));
  for (const hold of holds) {
    await release(host, hold, held);
    for (const { name } of withBookmarks ? bookmarksOf(hold, index) : []) await destroyBookmark(host, name);
  }
}
