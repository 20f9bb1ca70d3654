// Finds a few snapshots among any number.
import { localHost } from '../../platform/host/zfs/host.js';
import { type Snapshot, streamSnapshots } from '../../platform/host/zfs/listing.js';
import { OffLoop } from '../../platform/host/zfs/off-loop.js';
import { indexSnapshots } from '../../platform/host/zfs/snapshot-index.js';
import { listOrigins } from './prune.js';

export const MAX_NAMED_AS_NEWER = 200_000;

interface LabelQuery {
  readonly dataset: string;
  readonly recursive: boolean;
  readonly label: string;
  /** Also those whose label only starts with it. */
  readonly isPrefix?: boolean;
}

export async function listLabeled(query: LabelQuery, limit: number): Promise<Snapshot[]> {
  const { dataset, recursive, label, isPrefix } = query;
  const found: Snapshot[] = [];
  for await (const { snapshots } of streamSnapshots(localHost, dataset, { recursive, limit })) {
    const matches = snapshots.filter((each) =>
      isPrefix ? each.label.startsWith(label) : each.label === label,
    );
    // A piece of a string keeps the whole of it alive.
    found.push(...structuredClone(matches));
  }
  return found;
}

/** The snapshots that a rollback would destroy. */
export interface Newer {
  readonly count: number;
  /** Oldest first, up to `MAX_NAMED_AS_NEWER`. */
  readonly names: string[];
  readonly cloned: string[];
  readonly held: Pick<Snapshot, 'name' | 'holds'>[];
}

/** Undefined if there is no such snapshot. */
export async function listNewer(
  { dataset, label }: Pick<Snapshot, 'dataset' | 'label'>,
  limit: number,
): Promise<Newer | undefined> {
  const list = (await indexSnapshots(localHost, dataset, { recursive: false, limit })).get(dataset);
  let start = list?.length ?? 0;
  while (start > 0 && list?.at(start - 1)?.label !== label) start--;
  if (list === undefined || start === 0) return undefined;

  const origins = await listOrigins(localHost, dataset);
  const newer: Newer = { count: list.length - start, names: [], cloned: [], held: [] };
  for (const { name, holds } of list.range(start)) {
    if (newer.names.length < MAX_NAMED_AS_NEWER) newer.names.push(name);
    if (origins.has(name)) newer.cloned.push(name);
    if (holds > 0) newer.held.push({ name, holds });
  }
  return newer;
}

const labeled = new OffLoop(import.meta.url, 'listLabeled', listLabeled);
const newer = new OffLoop(import.meta.url, 'listNewer', listNewer);

export function findLabeled(query: LabelQuery): Promise<Snapshot[]> {
  return labeled.run(query);
}

export function findNewer(dataset: string, label: string): Promise<Newer | undefined> {
  return newer.run({ dataset, label });
}
