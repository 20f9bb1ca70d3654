// Lists snapshots for people, a page at a time.
import { localHost } from '../../platform/host/zfs/host.js';
import { COMMENT_PROPERTY, type Snapshot } from '../../platform/host/zfs/listing.js';
import { OffLoop } from '../../platform/host/zfs/off-loop.js';
import { indexSnapshots, type SnapshotList } from '../../platform/host/zfs/snapshot-index.js';
import { isOwnedBy } from './prune.js';

export const MAX_PAGE_SIZE = 200_000;
const ENTRIES_IN_A_PIECE = 1000;

export interface PageRequest {
  readonly dataset: string;
  readonly recursive: boolean;
  readonly schedules: readonly { readonly id: number; readonly tag: string }[];
  readonly size: number;
  /** The full name of the snapshot that follows the page. Without it, the page ends with the newest. */
  readonly before?: string | undefined;
}

export interface SnapshotEntry {
  readonly name: string;
  readonly dataset: string;
  readonly snapshot: string;
  readonly guid: string;
  readonly created: number;
  readonly used_bytes: number;
  readonly referenced_bytes: number;
  readonly comment: string;
  readonly held: boolean;
  readonly schedule_id: number | null;
}

export interface Page {
  /** How many snapshots come before it. */
  readonly older: number;
  /** The JSON array of its entries, oldest first. It is shared, so that it leaves a thread without being copied. */
  readonly json: SharedArrayBuffer;
}

function entryOf(snapshot: Snapshot, { schedules }: PageRequest): SnapshotEntry {
  return {
    name: snapshot.name,
    dataset: snapshot.dataset,
    snapshot: snapshot.label,
    guid: snapshot.guid,
    created: snapshot.created,
    used_bytes: Number(snapshot.extra.used ?? 0),
    referenced_bytes: Number(snapshot.extra.referenced ?? 0),
    comment: snapshot.extra[COMMENT_PROPERTY] ?? '',
    held: snapshot.holds > 0,
    schedule_id: schedules.find(({ tag }) => isOwnedBy(snapshot, tag))?.id ?? null,
  };
}

/** From the newest to the oldest of all datasets. Those of one transaction come in the reverse of the lists' order. */
function* newestFirst(lists: readonly SnapshotList[]): Generator<Snapshot> {
  const txgs = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  const owners = new Uint32Array(txgs.length);
  let count = 0;
  for (const [owner, list] of lists.entries())
    for (const { txg } of list) [txgs[count], owners[count++]] = [txg, owner];
  const order = owners.map((_, index) => index).sort((a, b) => (txgs[b] ?? 0) - (txgs[a] ?? 0) || b - a);
  const taken = new Int32Array(lists.length);
  for (const index of order) {
    const owner = owners[index] ?? 0;
    const snapshot = lists[owner]?.at(-(taken[owner] = (taken[owner] ?? 0) + 1));
    if (snapshot !== undefined) yield snapshot;
  }
}

function toJsonArray(pieces: readonly Buffer[]): SharedArrayBuffer {
  const json = new SharedArrayBuffer(
    Math.max(
      2,
      pieces.reduce((sum, { length }) => sum + length + 1, 1),
    ),
  );
  const bytes = Buffer.from(json).fill(',');
  let at = 1;
  for (const piece of pieces) at += piece.copy(bytes, at) + 1;
  bytes.write('[');
  bytes.write(']', bytes.length - 1);
  return json;
}

/** Undefined if there is no snapshot `before`. */
export async function listPage(request: PageRequest, limit: number): Promise<Page | undefined> {
  const { dataset, recursive, size, before } = request;
  const extra = ['used', 'referenced', COMMENT_PROPERTY];
  const lists = [...(await indexSnapshots(localHost, dataset, { recursive, extra, limit })).values()];
  const [pieces, entries] = [[] as Buffer[], [] as SnapshotEntry[]];
  const pack = (): number =>
    pieces.push(Buffer.from(JSON.stringify(entries.splice(0).reverse()).slice(1, -1)));
  let [older, room, hasBegun] = [
    lists.reduce((sum, { length }) => sum + length, 0),
    size,
    before === undefined,
  ];
  for (const snapshot of newestFirst(lists)) {
    if (hasBegun && room-- === 0) break;
    older--;
    if (hasBegun && entries.push(entryOf(snapshot, request)) === ENTRIES_IN_A_PIECE) pack();
    hasBegun ||= snapshot.name === before;
  }
  if (entries.length > 0) pack();
  return hasBegun ? { older, json: toJsonArray(pieces.reverse()) } : undefined;
}

export const pages = new OffLoop(import.meta.url, 'listPage', listPage);
