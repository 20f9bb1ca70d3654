import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { localHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, listDatasets, readProperties } from '../../platform/host/zfs/listing.js';
import { refuse } from './refusals.js';
import { readMark } from './copy-marks.js';
import { Coverage, type Covered } from './coverage.js';
import type { PreserverSettings } from './settings.js';
import type { SnapshotSchedule, Task } from './types.js';
import { MAX_PAGE_SIZE, type Page, type PageRequest, pages, type SnapshotEntry } from './pages.js';

export interface DatasetEntry extends Covered {
  readonly name: string;
  readonly type: 'filesystem' | 'volume';
  readonly mountpoint: string | null;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_by_snapshots_bytes: number;
  readonly is_copy: boolean;
}

export async function describeDatasets(
  tasks: readonly Task[],
  settings: PreserverSettings,
): Promise<DatasetEntry[]> {
  const coverage = new Coverage(tasks, settings);
  const rows = await listDatasets(localHost, undefined, [
    'type',
    'mountpoint',
    COPY_PROPERTY,
    ...coverage.columns,
  ]).catch(refuse);
  const names = rows.map(({ name }) => name);
  // Not every `zfs list` can print exact numbers.
  const sizes = await readProperties(localHost, names, ['used', 'available', 'usedbysnapshots']).catch(
    refuse,
  );
  return rows.map((row) => {
    const { used = 0, available = 0, usedbysnapshots = 0 } = sizes.get(row.name) ?? {};
    return {
      name: row.name,
      type: row.type === 'volume' ? 'volume' : 'filesystem',
      mountpoint: row.mountpoint ?? null,
      used_bytes: Number(used),
      available_bytes: Number(available),
      used_by_snapshots_bytes: Number(usedbysnapshots),
      is_copy: readMark(row).role === 'copy',
      ...coverage.of(row),
    };
  });
}

export async function pageOfSnapshots(
  request: Omit<PageRequest, 'schedules'>,
  schedules: readonly SnapshotSchedule[],
): Promise<Page> {
  const owners = schedules.map(({ id, tag }) => ({ id, tag }));
  const page = await pages.run({ ...request, schedules: owners }).catch(refuse);
  if (page === undefined) throw new Refusal('notFound', phrase`There is no snapshot ${request.before ?? ''}`);
  return page;
}

/** Oldest first, for a protocol that has no pages. */
export async function describeSnapshots(
  dataset: string,
  recursive: boolean,
  schedules: readonly SnapshotSchedule[],
): Promise<SnapshotEntry[]> {
  const { older, json } = await pageOfSnapshots({ dataset, recursive, size: MAX_PAGE_SIZE }, schedules);
  if (older > 0)
    throw new Refusal(
      'failedDependency',
      phrase`${dataset} has over ${MAX_PAGE_SIZE} snapshots. /api/snapshots/ lists them in pages`,
    );
  return JSON.parse(Buffer.from(json).toString()) as SnapshotEntry[];
}
