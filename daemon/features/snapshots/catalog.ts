import { localHost } from '../../platform/host/zfs/host.js';
import {
  COMMENT_PROPERTY,
  COPY_PROPERTY,
  listDatasets,
  listSnapshots,
  readProperties,
} from '../../platform/host/zfs/listing.js';
import { refuse } from './refusals.js';
import { readMark } from './copy-marks.js';
import { Coverage, type Covered } from './coverage.js';
import type { PreserverSettings } from './settings.js';
import type { SnapshotSchedule, Task } from './types.js';
import { isOwnedBy } from './prune.js';

export interface DatasetEntry extends Covered {
  readonly name: string;
  readonly type: 'filesystem' | 'volume';
  readonly mountpoint: string | null;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_by_snapshots_bytes: number;
  readonly is_copy: boolean;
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

/** Oldest first. */
export async function describeSnapshots(
  dataset: string,
  recursive: boolean,
  schedules: readonly SnapshotSchedule[],
): Promise<SnapshotEntry[]> {
  const extra = ['used', 'referenced', COMMENT_PROPERTY];
  const snapshots = await listSnapshots(localHost, dataset, { recursive, extra }).catch(refuse);
  return snapshots.map((snapshot) => ({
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
  }));
}
