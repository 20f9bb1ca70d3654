import type { ZfsHost } from './host.js';
import { type Bookmark, type Snapshot, type SnapshotQuery, streamSnapshots } from './listing.js';

const PAGE_SIZE = 256;

// The offsets of a packed snapshot's fields. Its label and further values follow as text, without the
// characters that the label shares with the first of its page.
const [GUID, TXG, CREATED, HOLDS, SCHEDULE, SHARED, TEXT] = [0, 8, 14, 19, 21, 24, 25];

/** Starts with the offsets between which its snapshots lie. */
type Page = Buffer;

/**
 * One dataset's snapshots, oldest first, packed outside the JavaScript heap at about 45 bytes each. Reading one
 * makes a new object, so compare them by `guid` or by position.
 */
export class SnapshotList implements Iterable<Snapshot> {
  readonly bookmarks: Bookmark[] = [];
  readonly #extra: readonly string[];
  readonly #schedules: (string | undefined)[] = [undefined];
  #pages: Page[] = [];
  #length = 0;
  #newestTxg = 0;
  #isSorted = true;
  #sortedGuids: BigUint64Array | undefined;

  constructor(
    readonly dataset: string,
    extra: readonly string[] = [],
  ) {
    this.#extra = extra;
  }

  get length(): number {
    return this.#length;
  }

  /** A negative index counts from the end. */
  at(index: number): Snapshot | undefined {
    const position = index < 0 ? this.#length + index : index;
    const [record, first] = [this.#record(position), this.#record(position - (position % PAGE_SIZE))];
    if (record === undefined || first === undefined) return undefined;
    const text =
      first.toString('utf8', TEXT, TEXT + record.readUInt8(SHARED)) + record.toString('utf8', TEXT);
    const [label = '', ...values] = text.split('\n');
    return {
      name: `${this.dataset}@${label}`,
      dataset: this.dataset,
      label,
      guid: record.readBigUInt64LE(GUID).toString(),
      txg: record.readUIntLE(TXG, 6),
      created: record.readUIntLE(CREATED, 5),
      holds: record.readUInt16LE(HOLDS),
      schedule: this.#schedules[record.readUIntLE(SCHEDULE, 3)],
      extra: Object.fromEntries(this.#extra.map((name, index) => [name, values[index] || undefined])),
    };
  }

  [Symbol.iterator](): Generator<Snapshot> {
    return this.range();
  }

  /** From `start` up to, but without, `end`. */
  *range(start = 0, end = this.#length): Generator<Snapshot> {
    for (let index = start; index < end; index++) {
      const snapshot = this.at(index);
      if (snapshot !== undefined) yield snapshot;
    }
  }

  /** Those with a hold, without unpacking the others. */
  held(): Snapshot[] {
    const held: Snapshot[] = [];
    for (let index = 0; index < this.#length; index++)
      if (this.#record(index)?.readUInt16LE(HOLDS)) held.push(...this.range(index, index + 1));
    return held;
  }

  has(guid: string): boolean {
    const guids = (this.#sortedGuids ??= new BigUint64Array(this.#length)
      .map((_, index) => this.#guidAt(index))
      .sort());
    const wanted = BigInt(guid);
    let [low, high] = [0, guids.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((guids[middle] ?? 0n) < wanted) low = middle + 1;
      else high = middle;
    }
    return guids[low] === wanted;
  }

  /** Searches from the newest. -1 when it is not there. */
  indexOf(guid: string): number {
    const wanted = BigInt(guid);
    let index = this.#length - 1;
    while (index >= 0 && this.#guidAt(index) !== wanted) index--;
    return index;
  }

  /** The position of the first snapshot that was made after that transaction, or the length. */
  firstAfter(txg: number): number {
    let index = this.#length;
    while (index > 0 && (this.#record(index - 1)?.readUIntLE(TXG, 6) ?? 0) > txg) index--;
    return index;
  }

  add(snapshots: readonly Snapshot[]): void {
    const begun = this.#length % PAGE_SIZE;
    const all = [...this.range(this.#length - begun), ...snapshots];
    for (const { txg } of snapshots) {
      this.#isSorted &&= txg >= this.#newestTxg;
      this.#newestTxg = txg;
    }
    if (begun > 0) this.#pages.pop();
    for (let start = 0; start < all.length; start += PAGE_SIZE)
      this.#pages.push(this.#pack(all.slice(start, start + PAGE_SIZE)));
    this.#length += snapshots.length;
    this.#sortedGuids = undefined;
  }

  /** Every known `zfs` lists a dataset's snapshots in order, but none promises to. */
  sort(): void {
    if (this.#isSorted) return;
    const sorted = [...this].sort((a, b) => a.txg - b.txg);
    [this.#pages, this.#length, this.#newestTxg, this.#isSorted] = [[], 0, 0, true];
    this.add(sorted);
  }

  #guidAt(index: number): bigint {
    return this.#record(index)?.readBigUInt64LE(GUID) ?? 0n;
  }

  #record(index: number): Buffer | undefined {
    const [page, slot] = [this.#pages[Math.floor(index / PAGE_SIZE)], index % PAGE_SIZE];
    if (page === undefined || index >= this.#length) return undefined;
    return page.subarray(page.readUInt32LE(4 * slot), page.readUInt32LE(4 * slot + 4));
  }

  #pack(snapshots: readonly Snapshot[]): Page {
    const shared = snapshots.map(({ label }, slot) =>
      slot === 0 ? 0 : sharedLength(label, snapshots[0]?.label ?? ''),
    );
    const texts = snapshots.map(({ label, extra }, slot) =>
      [label.slice(shared[slot]), ...this.#extra.map((name) => extra[name] ?? '')].join('\n'),
    );
    let at = 4 * (snapshots.length + 1);
    const page = Buffer.alloc(texts.reduce((size, text) => size + TEXT + Buffer.byteLength(text), at));
    page.writeUInt32LE(at);
    for (const [slot, { guid, txg, created, holds, schedule }] of snapshots.entries()) {
      if (!this.#schedules.includes(schedule)) this.#schedules.push(schedule);
      page.writeBigUInt64LE(BigInt(guid), at + GUID);
      page.writeUIntLE(txg, at + TXG, 6);
      page.writeUIntLE(Math.min(created, 2 ** 40 - 1), at + CREATED, 5);
      page.writeUInt16LE(Math.min(holds, 0xffff), at + HOLDS);
      page.writeUIntLE(this.#schedules.indexOf(schedule), at + SCHEDULE, 3);
      page.writeUInt8(shared[slot] ?? 0, at + SHARED);
      at += TEXT + page.write(texts[slot] ?? '', at + TEXT);
      page.writeUInt32LE(at, 4 * slot + 4);
    }
    return page;
  }
}

/** Of ASCII only, so that it counts bytes too. */
function sharedLength(one: string, other: string): number {
  let length = 0;
  while (length < 255 && one.charCodeAt(length) === other.charCodeAt(length) && one.charCodeAt(length) < 128)
    length++;
  return length;
}

/** By dataset. One with neither snapshots nor bookmarks is absent. */
export type SnapshotIndex = ReadonlyMap<string, SnapshotList>;

/** One `zfs` call, for a million snapshots too. */
export async function indexSnapshots(
  host: ZfsHost,
  root: string,
  query: SnapshotQuery,
): Promise<SnapshotIndex> {
  const lists = new Map<string, SnapshotList>();
  const listOf = (dataset: string): SnapshotList => {
    const list = lists.get(dataset) ?? new SnapshotList(detached(dataset), query.extra);
    if (!lists.has(dataset)) lists.set(list.dataset, list);
    return list;
  };
  let waiting: Snapshot[] = [];
  const flush = (): void => {
    if (waiting[0] !== undefined) listOf(waiting[0].dataset).add(waiting);
    waiting = [];
  };
  for await (const { snapshots, bookmarks } of streamSnapshots(host, root, query)) {
    for (const snapshot of snapshots) {
      if (waiting.length === PAGE_SIZE || snapshot.dataset !== waiting[0]?.dataset) flush();
      waiting.push(snapshot);
    }
    for (const bookmark of bookmarks) listOf(bookmark.dataset).bookmarks.push(detached(bookmark));
  }
  flush();
  for (const list of lists.values()) list.sort();
  return lists;
}

/** A piece of a string keeps the whole of it alive. */
function detached<Value>(value: Value): Value {
  return structuredClone(value);
}
