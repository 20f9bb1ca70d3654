import { release, rollBack } from '../../../platform/host/zfs/changes.js';
import type { ZfsHost } from '../../../platform/host/zfs/host.js';
import { listSnapshots, type Snapshot } from '../../../platform/host/zfs/listing.js';
import { isWithin } from '../../../platform/host/zfs/names.js';
import { renameDataset } from '../../../platform/host/zfs/rename.js';
import { discardPartialReceive } from '../../../platform/host/zfs/streams.js';
import { scheduledLabel } from '../../snapshots/prune.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import type { Conflict } from '../../snapshots/types.js';
import { holdTag } from '../../snapshots/copy-marks.js';
import { Obstructed, type Order } from './order.js';
import type { DatasetPlan } from './plan.js';

const MAX_LISTED_CONFLICTS = 50;

function describe({ dataset, reason, snapshots, snapshot_count: count }: Conflict): string {
  if (reason === 'unrelated') return `${dataset} exists and has no snapshot in common with the source`;
  if (count === 0) return `${dataset} has diverged: its files were changed after the last replication`;
  const more = count > snapshots.length ? ` and ${count - snapshots.length} more` : '';
  return `${dataset} has diverged: the source lacks ${snapshots.join(', ')}${more}`;
}

export function obstructedBy(all: readonly Conflict[]): Obstructed {
  const conflicts = all.slice(0, MAX_LISTED_CONFLICTS);
  return new Obstructed(conflicts.map(describe).join('\n'), { reason: 'conflict', conflicts });
}

/** Not every ZFS can list the tags on a snapshot, so this tries each one that is held. */
export function releaseAll(host: ZfsHost, tag: string, snapshots: readonly Snapshot[]): Promise<void> {
  return release(
    host,
    holdTag(tag),
    snapshots.filter(({ holds }) => holds > 0).map(({ name }) => name),
  );
}

/** Renames a dataset out of the way, with all that is in it. Gives the new name. */
export async function setAside(host: ZfsHost, tag: string, dataset: string): Promise<string> {
  const aside = `${dataset}-${scheduledLabel(nowInSeconds()).replace('auto', 'aside')}`;
  await renameDataset(host, dataset, aside);
  await releaseAll(host, tag, await listSnapshots(host, aside, { recursive: true }));
  return aside;
}

/** Does what the admin chose, to those datasets that are still as the admin saw them. Gives what it did. */
export async function repair(host: ZfsHost, order: Order, plans: readonly DatasetPlan[]): Promise<string[]> {
  const done: string[] = [];
  const moved: string[] = [];
  for (const { source, target, base, resumes } of plans) {
    const seen = order.repair?.conflicts.find(({ dataset }) => dataset === source.copy);
    if (seen === undefined || target === undefined || moved.some((root) => isWithin(source.copy, root)))
      continue;
    if (seen.newest_guid !== (target.snapshots.at(-1)?.guid ?? null)) continue;

    if (order.repair?.action === 'set_aside') {
      done.push(`Renamed ${source.copy} to ${await setAside(host, order.tag, source.copy)}`);
      moved.push(source.copy);
    } else if (base !== undefined) {
      const newer = target.snapshots.slice(target.snapshots.indexOf(base.target) + 1);
      if (newer.length > seen.snapshot_count) continue;
      // Partial state is a clone of a snapshot, which a rollback past that snapshot refuses to destroy.
      if (target.partial !== undefined && !resumes) await discardPartialReceive(host, source.copy);
      await releaseAll(host, order.tag, newer);
      await rollBack(host, base.target.name, true);
      done.push(`Rolled back to ${base.target.name}`);
    }
  }
  return done;
}
