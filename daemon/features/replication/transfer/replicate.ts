import { errorMessage } from '../../../common/errors.js';
import { destroySnapshots, hold } from '../../../platform/host/zfs/changes.js';
import { tolerate, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { exists, listSnapshots, type Snapshot } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import { condemned, isScheduled, judgeByRetention, protect, type Verdict } from '../../snapshots/prune.js';
import { Zone } from '../../scheduling/zone.js';
import type { Outcome } from '../../snapshots/types.js';
import { obstructedBy, releaseAll, repair } from './conflicts.js';
import { deliver, type Delivery, estimate } from './deliver.js';
import { createPlaceholder, holdTag, REPLICATED } from '../../snapshots/copy-marks.js';
import { describeTarget } from '../../snapshots/describe-target.js';
import { type Order } from './order.js';
import type { DatasetPlan } from './plan.js';
import { survey } from './survey.js';

export interface Observer extends Delivery {
  onPlanned(totalBytes: number): void;
}

/** One run of a task. Nothing is sent unless every dataset can be. */
export async function replicate(order: Order, observer: Observer): Promise<Outcome> {
  const { ends } = observer;
  const { dataset } = order.definition;
  const notes = order.repair ? await repair(ends.target, order, (await survey(ends, order)).plans) : [];
  const { plans, sourceSnapshots, targetSnapshots, targetDatasets } = await survey(ends, order);
  if (plans.length === 0)
    throw new Error(`${dataset} has no snapshot to send. Take one, or add a snapshot schedule`);

  const bases = plans.flatMap(({ base }) => base ?? []);
  await hold(
    ends.source,
    holdTag(order.tag),
    bases.map(({ source }) => source.name),
  );
  const conflicts = plans.flatMap(({ conflict }) => conflict ?? []);
  if (conflicts.length > 0) throw obstructedBy(conflicts);
  await hold(
    ends.target,
    holdTag(order.tag),
    bases.map(({ target }) => target.name),
  );

  let total = 0;
  for (const plan of plans) total += await estimate(ends, plan);
  observer.onPlanned(total);

  const present = new Set(targetDatasets.keys());
  const newest = new Map<string, Snapshot>();
  for (const plan of plans) {
    await makeWayTo(ends.target, order.tag, parentOf(plan.source.copy), present);
    const base = await deliver(observer, plan);
    if (base === undefined)
      throw new Error(`The snapshots of ${plan.source.name} were destroyed during the run`);
    present.add(plan.source.copy);
    newest.set(base.source.guid, base.source);
  }

  // Holds that an earlier run was cut off from releasing, or left on a dataset that is now excluded.
  const settled = new Set([...newest.keys(), ...bases.map(({ source }) => source.guid)]);
  const isStray = ({ guid }: Snapshot): boolean => !settled.has(guid);
  await releaseAll(ends.source, order.tag, sourceSnapshots.filter(isStray));
  await releaseAll(ends.target, order.tag, targetSnapshots.filter(isStray));

  const pruneError = await pruneTarget(ends.target, order, plans).then((count) => {
    if (count > 0) notes.push(`Pruned ${count} old snapshots on ${describeTarget(order.definition)}`);
    return undefined;
  }, errorMessage);
  const [snapshot] = newest.values();
  return {
    ok: true,
    message: `Finished replication task on ${dataset} -> ${describeTarget(order.definition)}`,
    snapshot: snapshot && { name: snapshot.name, created: snapshot.created },
    notes,
    pruneError,
  };
}

/** Not `zfs create -p`, which would mount each dataset that it makes. */
async function makeWayTo(host: ZfsHost, tag: string, dataset: string, present: Set<string>): Promise<void> {
  if (dataset === '' || present.has(dataset)) return;
  if (!(await exists(host, dataset))) {
    await makeWayTo(host, tag, parentOf(dataset), present);
    await createPlaceholder(host, tag, dataset).catch(tolerate(undefined, 'exists'));
  }
  present.add(dataset);
}

/** Only scheduled snapshots that replication brought, and only on copies whose source still exists. */
async function pruneTarget(host: ZfsHost, order: Order, plans: readonly DatasetPlan[]): Promise<number> {
  const { copy, target_retention: retention } = order.definition;
  if (retention === 'all') return 0;
  const copies = new Set(plans.map(({ source }) => source.copy));
  const own = (await listSnapshots(host, copy, { recursive: true })).filter(
    (snapshot) => copies.has(snapshot.dataset) && isScheduled(snapshot) && snapshot.schedule === REPLICATED,
  );
  const onSource = new Set(plans.flatMap(({ source }) => source.snapshots.map(({ guid }) => guid)));
  const verdicts: Verdict[] =
    retention === 'source'
      ? own.map((snapshot) => ({ snapshot, keptBy: onSource.has(snapshot.guid) ? ['on_source'] : [] }))
      : judgeByRetention(own, retention, Zone.named(order.timeZone));
  return (await destroySnapshots(host, condemned(await protect(host, copy, verdicts)))).length;
}
