import { join } from 'node:path';
import type { Snapshot } from '../../platform/host/zfs/listing.js';
import { type EntryFacts, factsOf, fingerprint } from './entries.js';
import type { SnapshotMounts } from './mounts.js';
import { statBelow } from './paths.js';
import type { Place } from './places.js';

/** A folder with more entries than this counts as another version in each snapshot. */
const MAX_COMPARED = 20_000;
/** An answer covers the snapshots that could be read in this time. */
const PAGE_MS = 10_000;

export interface FileVersion extends EntryFacts {
  /** Equal for the same version, also on another page. */
  readonly version: string;
  /** The newest snapshot that has it, and when that was taken. */
  readonly snapshot: string;
  readonly created: number;
  readonly snapshot_count: number;
  readonly is_current: boolean;
}

/** Goes through snapshots, newest first. `next` is the last one that was read, if there are more. */
export async function readVersions(
  mounts: SnapshotMounts,
  place: Place,
  snapshots: Iterable<Snapshot>,
): Promise<{ versions: FileVersion[]; next: string | null }> {
  const { mountpoint, components } = place;
  const read = async (
    root: string,
    isStrict: boolean,
  ): Promise<(EntryFacts & { print?: string }) | undefined> => {
    const stats = await statBelow(root, components);
    return (
      stats && {
        ...factsOf(stats),
        print: await fingerprint(join(root, ...components), stats, { left: MAX_COMPARED }, isStrict),
      }
    );
  };
  const current =
    mountpoint === undefined ? undefined : (await read(mountpoint, false).catch(() => undefined))?.print;
  const versions = new Map<string, FileVersion>();
  const deadline = performance.now() + PAGE_MS;
  let last: string | null = null;
  for (const { label, created, guid } of snapshots) {
    if (last !== null && performance.now() > deadline)
      return { versions: [...versions.values()], next: last };
    last = label;
    await mounts.with(place, label, async (root) => {
      const found = await read(root, true);
      if (found === undefined) return;
      const { print: version = guid, ...facts } = found;
      const known = versions.get(version);
      if (known !== undefined)
        return void versions.set(version, { ...known, snapshot_count: known.snapshot_count + 1 });
      const isCurrent = current !== undefined && current === (await read(root, false))?.print;
      versions.set(version, {
        ...facts,
        version,
        snapshot: label,
        created,
        snapshot_count: 1,
        is_current: isCurrent,
      });
    });
  }
  return { versions: [...versions.values()], next: null };
}
