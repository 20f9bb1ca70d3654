// Prunes the copy by the task's `target_retention`.
import { destroySnapshots } from '../../../platform/host/zfs/changes.js';
import { inBatches } from '../../../platform/host/zfs/host.js';
import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { matchesPattern } from '../../../platform/host/zfs/names.js';
import type { SnapshotList } from '../../../platform/host/zfs/snapshot-index.js';
import { nowInSeconds, Zone } from '../../scheduling/zone.js';
import { REPLICATED } from '../../snapshots/copy-marks.js';
import { isScheduled, listOrigins } from '../../snapshots/prune.js';
import { applyRetention } from '../../snapshots/retention.js';
import { indexIfThere } from '../bases.js';
import type { Context } from './context.js';
import type { Order } from './order.js';
import type { DatasetPlan } from './plan.js';
import { forEach } from './slots.js';

const CLOCK_SLACK_SECONDS = 3600;
const SNAPSHOTS_AT_ONCE = 10_000;

/**
 * The positions of the snapshots that the retention does not keep, among one copy's snapshots from the oldest on.
 * Candidates are those that a schedule made and replication brought, and those that were adopted.
 */
export function findExpired(order: Order, snapshots: Iterable<Snapshot>, source: SnapshotList): number[] {
  const { target_retention: retention, adopted = [], direction } = order.definition;
  if (retention === 'all') return [];
  const [positions, times] = [[] as number[], [] as number[]];
  const latest = nowInSeconds() + CLOCK_SLACK_SECONDS;
  let position = -1;
  for (const snapshot of snapshots) {
    position++;
    const { label, created, guid, schedule } = snapshot;
    const isOurs = schedule === REPLICATED && isScheduled(snapshot);
    if (!isOurs && !adopted.some((pattern) => matchesPattern(label, pattern))) continue;
    // A source that was broken into could forge dates, so that its snapshots take the place of the real ones.
    if (direction === 'pull' && (created > latest || created < (times.at(-1) ?? 0))) continue;
    if (retention === 'source' && source.has(guid)) continue;
    positions.push(position);
    times.push(created);
  }
  if (retention === 'source') return positions;
  const keptBy = applyRetention(times, retention, Zone.named(order.timeZone));
  return positions.filter((_, index) => keptBy[index]?.length === 0);
}

/**
 * Prunes copies that have a base and no conflict, so never one whose source is gone or was made anew.
 * `spared` are the names of origins that clones still wait for. Gives how many snapshots were destroyed.
 */
export async function pruneCopies(
  { order, ends }: Context,
  plans: readonly DatasetPlan[],
  { listsAnew, spared }: { listsAnew: boolean; spared?: ReadonlySet<string | undefined> },
): Promise<number> {
  if (order.definition.target_retention === 'all') return 0;
  let origins: Promise<Set<string | undefined>> | undefined;
  let count = 0;
  await forEach(plans, async ({ source, target }) => {
    const list = listsAnew
      ? (await indexIfThere(ends.target, source.copy, false)).get(source.copy)
      : target?.snapshots;
    if (list === undefined) return;
    // The newest is the base, also before it is held.
    const expired = findExpired(order, list, source.snapshots).filter(
      (position) => position < list.length - 1,
    );
    for (const positions of inBatches(expired, SNAPSHOTS_AT_ONCE)) {
      const cloned = await (origins ??= listOrigins(ends.target, source.copy));
      const doomed = positions
        .flatMap((position) => list.at(position) ?? [])
        .filter(({ name, holds }) => holds === 0 && !cloned.has(name) && !spared?.has(name));
      const destroyed = await destroySnapshots(ends.target, doomed, ends.receiver);
      count += destroyed.length;
    }
  });
  return count;
}
