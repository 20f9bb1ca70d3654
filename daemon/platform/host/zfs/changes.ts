import { type Abilities, readAbilities } from './abilities.js';
import {
  inBatches,
  inCommandLines,
  runZfs,
  runZfsOnEach,
  runZfsPatiently,
  tolerate,
  ZfsError,
  type ZfsHost,
} from './host.js';
import { byDataset, listDatasets, type Snapshot } from './listing.js';
import { checked, checkedBookmark, isWithin } from './names.js';

const MAX_ARGUMENT_BYTES = 100_000;

export type Properties = Readonly<Record<string, string>>;

export function propertyOptions(properties: Properties): string[] {
  return Object.entries(properties).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
}

export interface SnapshotRequest {
  readonly root: string;
  readonly label: string;
  readonly properties: Properties;
  /** The datasets below `root` that get the snapshot too, and those that must be left without it. */
  readonly included: readonly string[];
  readonly excluded: readonly string[];
}

/** `snapshot -r` passes over a dataset that is still being received, but naming one fails the whole command. */
async function withoutUnfinished(
  host: ZfsHost,
  root: string,
  datasets: readonly string[],
): Promise<string[]> {
  const rows = await listDatasets(host, root, ['inconsistent']);
  const unfinished = rows.filter(({ inconsistent }) => inconsistent === '1');
  return datasets.filter((dataset) => !unfinished.some(({ name }) => isWithin(dataset, name)));
}

/** All datasets at one instant, or none. */
export async function takeSnapshot(host: ZfsHost, request: SnapshotRequest): Promise<void> {
  const { root, label, included, excluded } = request;
  const nameOn = (dataset: string): string => checked(`${dataset}@${label}`);
  const snapshot = ['snapshot', ...propertyOptions(request.properties)];
  if (included.length === 0) {
    await runZfs(host, [...snapshot, nameOn(root)]);
    return;
  }

  const needsList = excluded.length > 0 && included.map(nameOn).join().length < MAX_ARGUMENT_BYTES;
  const abilities = needsList ? await readAbilities(host) : undefined;
  if (abilities?.snapshotMany) {
    const hasTokens = abilities.receiveFlags.includes('s');
    const children = hasTokens ? await withoutUnfinished(host, root, included) : included;
    await runZfs(host, [...snapshot, ...[root, ...children].map(nameOn)]);
    return;
  }
  await runZfs(host, [...snapshot, '-r', nameOn(root)]);
  for (const dataset of excluded)
    await destroySnapshot(host, nameOn(dataset)).catch(tolerate(undefined, 'missing'));
}

/** Never `-R` or `-d`: ZFS itself then refuses a snapshot that is held or cloned. */
export async function destroySnapshot(host: ZfsHost, name: string, recursive = false): Promise<void> {
  // Without its `@`, the same command would destroy the dataset.
  if (!name.includes('@')) throw new Error(`${name} is not a snapshot`);
  await runZfs(host, ['destroy', ...(recursive ? ['-r'] : []), checked(name)]);
}

/** Gives the names of those destroyed. One that was held, cloned or destroyed since the listing is passed over. */
export async function destroySnapshots(
  host: ZfsHost,
  snapshots: readonly Snapshot[],
  abilities?: Abilities,
): Promise<string[]> {
  const destroyMany = snapshots.length > 1 && (abilities ?? (await readAbilities(host))).destroyMany;
  const destroyed: string[] = [];
  for (const [dataset, group] of byDataset(snapshots)) {
    for (const batch of inBatches(group)) {
      const names = batch.map(({ name }) => checked(name));
      const list = `${dataset}@${batch.map(({ label }) => label).join(',')}`;
      if (destroyMany && (await host.run('zfs', ['destroy', list])).exitCode === 0) {
        destroyed.push(...names);
        continue;
      }
      for (const name of names) {
        await destroySnapshot(host, name).then(() => destroyed.push(name), tolerate(0, 'busy', 'missing'));
      }
    }
  }
  return destroyed;
}

/** Gives the names of those that are gone. */
export async function hold(host: ZfsHost, tag: string, names: readonly string[]): Promise<Set<string>> {
  const harmless = /tag already exists|does not exist/;
  const complaints = await runZfsOnEach(host, ['hold', tag], names.map(checked), harmless);
  return new Set(complaints.flatMap((line) => /'(.+)'.*does not exist/.exec(line)?.[1] ?? []));
}

export async function release(host: ZfsHost, tag: string, names: readonly string[]): Promise<void> {
  await runZfsOnEach(host, ['release', tag], names.map(checked), /no such tag|does not exist/);
}

/** In the order given, or all at once where `abilities` say that ZFS can. */
export async function setProperties(
  host: ZfsHost,
  name: string,
  properties: Properties,
  abilities?: Abilities,
): Promise<void> {
  const pairs = Object.entries(properties).map(([property, value]) => `${property}=${value}`);
  for (const batch of abilities?.setMany ? inCommandLines(pairs) : inBatches(pairs, 1))
    await runZfs(host, ['set', ...batch, checked(name)]);
}

export async function createBookmark(host: ZfsHost, snapshot: string, bookmark: string): Promise<void> {
  await runZfs(host, ['bookmark', checked(snapshot), checkedBookmark(bookmark)]).catch((error: unknown) => {
    if (!(error instanceof ZfsError && /bookmark exists/.test(error.message))) throw error;
  });
}

export async function destroyBookmark(host: ZfsHost, bookmark: string): Promise<void> {
  await runZfs(host, ['destroy', checkedBookmark(bookmark)]).catch(tolerate('', 'missing'));
}

/** Never `-R`, which would take clones along. */
export async function rollBack(host: ZfsHost, name: string, destroyNewer: boolean): Promise<void> {
  await runZfsPatiently(host, ['rollback', ...(destroyNewer ? ['-r'] : []), checked(name)]);
}
