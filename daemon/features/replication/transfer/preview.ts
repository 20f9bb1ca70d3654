// `node preview.js` reads an order from its input and prints what a run would prune. It changes nothing.
// In a process of its own, listing a million snapshots costs the daemon no time and no memory.
import { json } from 'node:stream/consumers';
import { errorMessage } from '../../../common/errors.js';
import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { matchesPattern } from '../../../platform/host/zfs/names.js';
import { REPLICATED } from '../../snapshots/copy-marks.js';
import { isScheduled, listOrigins } from '../../snapshots/prune.js';
import { hostsOf } from '../hosts.js';
import { negotiate } from './ends.js';
import type { Order } from './order.js';
import { type DatasetPlan, isBlocked, planAll } from './plan.js';
import { findExpired } from './prune.js';
import { survey } from './survey.js';

const MAX_NAMED = 1000;

export interface PrunePreview {
  /** Of the snapshots that the copy has now. */
  snapshot_count: number;
  adopted_count: number;
  destroy_count: number;
  /** The first thousand. */
  destroy: { name: string; created: number }[];
}

function* afterRun({ source, target, start, end }: DatasetPlan): Generator<Snapshot> {
  yield* target?.snapshots ?? [];
  for (const snapshot of source.snapshots.range(start, end))
    yield { ...snapshot, schedule: isScheduled(snapshot) ? REPLICATED : undefined };
}

async function preview(order: Order): Promise<PrunePreview> {
  const { definition } = order;
  const ends = await negotiate(await hostsOf(definition, order.sshFolder, String(process.pid)), definition);
  const [{ sources, targets }, cloned] = await Promise.all([
    survey({ order, ends }),
    listOrigins(ends.target, definition.copy),
  ]);
  const result: PrunePreview = { snapshot_count: 0, adopted_count: 0, destroy_count: 0, destroy: [] };
  for (const plan of planAll(sources, targets, ends.canSendRaw)) {
    const { source, target, base } = plan;
    if (target === undefined || base === undefined || isBlocked(plan)) continue;
    result.snapshot_count += target.snapshots.length;
    for (const { label } of target.snapshots)
      if (definition.adopted?.some((pattern) => matchesPattern(label, pattern))) result.adopted_count++;
    for (const position of findExpired(order, afterRun(plan), source.snapshots)) {
      const snapshot = target.snapshots.at(position);
      if (snapshot === undefined || cloned.has(snapshot.name)) continue;
      // The base loses the task's own hold once a newer snapshot has arrived.
      const isKept =
        snapshot.guid === base.target.guid
          ? plan.start === plan.end || snapshot.holds > 1
          : snapshot.holds > 0;
      if (!isKept && ++result.destroy_count <= MAX_NAMED)
        result.destroy.push({ name: snapshot.name, created: snapshot.created });
    }
  }
  return result;
}

try {
  console.log(JSON.stringify(await preview((await json(process.stdin)) as Order)));
} catch (error) {
  console.error(errorMessage(error));
  process.exitCode = 1;
}
