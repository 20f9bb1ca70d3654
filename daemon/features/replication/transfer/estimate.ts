import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { estimateSize, type Stream } from '../../../platform/host/zfs/streams.js';
import type { Ends } from './ends.js';
import { type DatasetPlan, isSnapshot } from './plan.js';

/** For a ZFS that cannot estimate: what each snapshot grew by, or what it alone holds if that is more. */
function guessSize({ source, base, origin, start, end }: DatasetPlan): number {
  const referenced = (snapshot: Snapshot | undefined): number => Number(snapshot?.extra.referenced ?? 0);
  let [sum, before] = [0, base && isSnapshot(base.source) ? base.source : origin?.snapshot];
  for (const snapshot of source.snapshots.range(start, end)) {
    sum += Math.max(referenced(snapshot) - referenced(before), Number(snapshot.extra.used ?? 0));
    before = snapshot;
  }
  return sum;
}

async function askForSize(ends: Ends, plan: DatasetPlan): Promise<number> {
  const { source, target, base, origin, resumes } = plan;
  const [first, last] = [source.snapshots.at(plan.start)?.name, source.snapshots.at(plan.end - 1)?.name];
  if (first === undefined || last === undefined) return 0;
  // The run may have let go of a bookmark by now, and an estimate is not worth failing for.
  const size = (stream: Stream): Promise<number> =>
    estimateSize(ends.source, stream, source.raw ? ['-w'] : ends.sendFlags).catch(() => 0);
  if (base !== undefined && isSnapshot(base.source) && !resumes)
    return size({ from: base.source.name, to: last, isRange: true });
  const head = resumes
    ? (target?.partial?.remainingBytes ?? 0)
    : await size({ from: (base?.source ?? origin?.snapshot)?.name, to: first });
  return head + (first === last ? 0 : await size({ from: first, to: last, isRange: true }));
}

/** The bytes that these plans will send. */
export async function estimate(ends: Ends, plans: readonly DatasetPlan[]): Promise<number> {
  let total = 0;
  for (const plan of plans.filter(({ start, end }) => start < end))
    total += ends.sender.estimate ? await askForSize(ends, plan) : guessSize(plan);
  return total;
}
