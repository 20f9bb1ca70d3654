import { inCommandLines, runZfs, streamZfs, tolerate, type ZfsHost } from './host.js';
import { checked } from './names.js';

/** On a snapshot: the tag of the schedule that made it. */
export const SCHEDULE_PROPERTY = 'deckhand:schedule';
/** On a dataset that replication made. */
export const COPY_PROPERTY = 'deckhand:copy';
export const COMMENT_PROPERTY = 'lpreserver:comment';

export interface Snapshot {
  /** In full: `dataset@label`. */
  readonly name: string;
  readonly dataset: string;
  readonly label: string;
  /** The same on every copy, whatever its name. 64 bits, hence a string. */
  readonly guid: string;
  /** The pool's transaction that made it. It orders a pool's snapshots, whatever the clock said. */
  readonly txg: number;
  /** Seconds since 1970. */
  readonly created: number;
  readonly holds: number;
  /** Only a value set on the snapshot itself counts, not one that was inherited or came with a stream. */
  readonly schedule: string | undefined;
  /** The further properties that were asked for. */
  readonly extra: Readonly<Record<string, string | undefined>>;
}

export interface SnapshotQuery {
  readonly recursive: boolean;
  readonly extra?: readonly string[];
  /** Past so many, it throws `TooManySnapshots`. */
  readonly limit?: number;
}

export class TooManySnapshots extends Error {}

export type Values = Record<string, string | undefined>;

const GET = ['get', '-Hp', '-o', 'name,property,source,value'];
const PROPERTY_LINE = /^([^\t]+)\t([a-z\d_:.-]+|written@[^\t]+)\t([^\t]+)\t(.*)$/s;

/** The entries of `zfs get`, some at a time, each with its values. A dash is no value. */
async function* streamEntries(host: ZfsHost, args: readonly string[]): AsyncGenerator<[string, Values][]> {
  let entry: [string, Values] | undefined;
  for await (const lines of streamZfs(host, [...GET, ...args])) {
    const complete: [string, Values][] = [];
    for (const line of lines) {
      const [, name, property = '', source, value] = PROPERTY_LINE.exec(line) ?? [];
      if (name === undefined) continue;
      if (name !== entry?.[0]) {
        if (entry !== undefined) complete.push(entry);
        entry = [name, {}];
      }
      if (value !== '-' && (property !== SCHEDULE_PROPERTY || source === 'local'))
        entry[1][property] ??= value;
    }
    yield complete;
  }
  if (entry !== undefined) yield [entry];
}

export interface Bookmark {
  /** In full: `dataset#label`. */
  readonly name: string;
  readonly dataset: string;
  readonly label: string;
  /** These two are those of the snapshot that it was made from. */
  readonly guid: string;
  readonly txg: number;
}

/** In flat memory, some at a time, as `zfs` prints them. One `zfs` call. */
export async function* streamSnapshots(
  host: ZfsHost,
  root: string,
  query: SnapshotQuery,
): AsyncGenerator<{ snapshots: Snapshot[]; bookmarks: Bookmark[] }> {
  const wanted = ['guid', 'createtxg', 'creation', 'userrefs', SCHEDULE_PROPERTY, ...(query.extra ?? [])];
  const depth = query.recursive ? ['-r'] : ['-d', '1'];
  let room = query.limit ?? Infinity;
  for await (const entries of streamEntries(host, [...depth, wanted.join(','), checked(root)])) {
    const snapshots: Snapshot[] = [];
    const bookmarks: Bookmark[] = [];
    for (const [name, extra] of entries) {
      const { guid, createtxg, creation, userrefs = 0, [SCHEDULE_PROPERTY]: schedule } = extra;
      const at = name.search(/[@#]/);
      if (at < 0 || guid === undefined) continue;
      const [dataset, label, txg] = [name.slice(0, at), name.slice(at + 1), Number(createtxg)];
      const [created, holds] = [Number(creation), Number(userrefs)];
      if (name[at] === '#') bookmarks.push({ name, dataset, label, guid, txg });
      else snapshots.push({ name, dataset, label, guid, txg, created, holds, schedule, extra });
    }
    if ((room -= snapshots.length) < 0) throw new TooManySnapshots();
    yield { snapshots, bookmarks };
  }
}

export function byDataset(snapshots: readonly Snapshot[]): Map<string, Snapshot[]> {
  const groups = new Map<string, Snapshot[]>();
  for (const snapshot of snapshots) {
    const group = groups.get(snapshot.dataset) ?? [];
    group.push(snapshot);
    groups.set(snapshot.dataset, group);
  }
  return groups;
}

/** Exact values of properties of the named datasets or snapshots. */
export async function readProperties(
  host: ZfsHost,
  names: readonly string[],
  properties: readonly string[],
): Promise<Map<string, Values>> {
  const found = new Map<string, Values>();
  for (const batch of inCommandLines(names.map(checked))) {
    for await (const entries of streamEntries(host, [properties.join(','), ...batch]))
      for (const [name, values] of entries) found.set(name, { ...values, ...found.get(name) });
  }
  return found;
}

export type DatasetRow<Column extends string> = { readonly name: string } & Readonly<
  Partial<Record<Column, string>>
>;

/** File systems and volumes, each before its children: those from `root` down, or all. One `zfs` call. */
export async function listDatasets<Column extends string = never>(
  host: ZfsHost,
  root: string | undefined,
  columns: readonly Column[] = [],
): Promise<DatasetRow<Column>[]> {
  const names = ['name', ...columns];
  const scope = root === undefined ? [] : ['-r', checked(root)];
  const output = await runZfs(host, [
    'list',
    '-H',
    '-t',
    'filesystem,volume',
    '-o',
    names.join(','),
    ...scope,
  ]);
  return output
    .split('\n')
    .map((line) => line.split('\t'))
    .filter((cells) => cells[0] !== '' && cells.length >= names.length)
    .map((cells) => {
      const pairs = names.map((name, index) => [name, cells[index]]).filter(([, value]) => value !== '-');
      return Object.fromEntries(pairs) as DatasetRow<Column>;
    });
}

export async function exists(host: ZfsHost, name: string): Promise<boolean> {
  return readProperties(host, [name], ['type']).then(() => true, tolerate(false, 'missing'));
}
