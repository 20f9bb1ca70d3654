import { setImmediate as breathe } from 'node:timers/promises';
import { inBatches, runZfs, tolerate, type ZfsHost } from './host.js';
import { checked } from './names.js';

/** On a snapshot: the tag of the schedule that made it. */
export const SCHEDULE_PROPERTY = 'deckhand:schedule';
/** On a dataset that replication made. */
export const COPY_PROPERTY = 'deckhand:copy';
export const COMMENT_PROPERTY = 'lpreserver:comment';

const LINES_PER_TURN = 5000;

export interface Snapshot {
  /** In full: `dataset@label`. */
  readonly name: string;
  readonly dataset: string;
  readonly label: string;
  /** The same on every copy, whatever its name. 64 bits, hence a string. */
  readonly guid: string;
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
}

/** Reads the lines of `zfs get -Hp -o name,property,source,value`. A dash is no value. */
async function parseProperties(output: string): Promise<Map<string, Record<string, string | undefined>>> {
  const found = new Map<string, Record<string, string | undefined>>();
  let count = 0;
  for (const [, name = '', property = '', source, value] of output.matchAll(
    /^([^\t\n]+)\t([a-z_:]+)\t([^\t\n]+)\t(.*)$/gm,
  )) {
    if (++count % LINES_PER_TURN === 0) await breathe();
    const properties = found.get(name) ?? {};
    found.set(name, properties);
    if (value !== '-' && (property !== SCHEDULE_PROPERTY || source === 'local'))
      properties[property] ??= value;
  }
  return found;
}

const GET = ['get', '-Hp', '-o', 'name,property,source,value'];

/** Oldest first, in the order in which the pool made them, whatever the clock said. One `zfs` call. */
export async function listSnapshots(host: ZfsHost, root: string, query: SnapshotQuery): Promise<Snapshot[]> {
  const wanted = ['guid', 'createtxg', 'creation', 'userrefs', SCHEDULE_PROPERTY, ...(query.extra ?? [])];
  const depth = query.recursive ? ['-r'] : ['-d', '1'];
  const found = await parseProperties(
    await runZfs(host, [...GET, ...depth, wanted.join(','), checked(root)]),
  );
  return [...found]
    .filter(([name, { guid }]) => name.includes('@') && guid !== undefined)
    .sort(([, a], [, b]) => Number(a.createtxg) - Number(b.createtxg))
    .map(([name, properties]) => {
      const [dataset = '', label = ''] = name.split('@');
      const { guid = '', creation, userrefs = 0, [SCHEDULE_PROPERTY]: schedule } = properties;
      return {
        name,
        dataset,
        label,
        guid,
        created: Number(creation),
        holds: Number(userrefs),
        schedule,
        extra: properties,
      };
    });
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
): Promise<Map<string, Record<string, string | undefined>>> {
  let output = '';
  for (const batch of inBatches(names)) {
    output += await runZfs(host, [...GET, properties.join(','), ...batch.map(checked)]);
  }
  return parseProperties(output);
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
