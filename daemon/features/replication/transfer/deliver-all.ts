// Sends several datasets side by side. One in trouble holds up only those that cannot do without it.
import { errorMessage } from '../../../common/errors.js';
import { SshError } from '../../../platform/host/ssh/connection.js';
import { exists } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import { REPLICATION_DEFAULTS } from '../../snapshots/replication-types.js';
import type { Conflict } from '../../snapshots/types.js';
import type { Context } from './context.js';
import { Delivery, Diverged, type Keeper } from './deliver.js';
import { estimate } from './estimate.js';
import type { Placeholders } from './placeholders.js';
import { type Base, type DatasetPlan, isBlocked, planAbove } from './plan.js';
import { MAX_COMMANDS, Slots } from './slots.js';

export interface Result {
  readonly plan: DatasetPlan;
  /** The newest snapshot that the copy is known to have now. */
  readonly base?: Base;
  readonly conflict?: Conflict;
  readonly error?: string;
}

interface Underway {
  readonly plan: DatasetPlan;
  /** Resolves once its copy exists, or it is over. */
  readonly created: Promise<unknown>;
  readonly result: Promise<Result>;
}

/** `plans` are in the order that `planAll` gives. `finish` runs for each dataset that is up to date. */
export async function deliverAll(
  context: Context,
  plans: readonly DatasetPlan[],
  helpers: { keeper: Keeper; placeholders: Placeholders; finish?: (plan: DatasetPlan) => Promise<void> },
): Promise<Result[]> {
  const { keeper, placeholders, finish } = helpers;
  const { parallel = REPLICATION_DEFAULTS.parallel, ssh } = context.order.definition;
  const streams = new Slots(parallel);
  // More datasets than streams, so that the link stays busy while some hold, commit and release.
  const datasets = new Slots(Math.min(3 * parallel, ssh === null ? Infinity : MAX_COMMANDS));
  const underway = new Map<string, Underway>();
  const created = new Set(plans.filter(({ base }) => base !== undefined).map(({ source }) => source.name));
  let lostLink: SshError | undefined;

  /** Whether a new copy can be put below that of `parent`. */
  const isOpenBelow = async (parent: Underway): Promise<boolean> => {
    const { source, target, conflict, encryptionFault } = parent.plan;
    await parent.created;
    if (created.has(source.name) || target?.isPlaceholder || encryptionFault) return true;
    // Nothing is put into a dataset of someone else's.
    if (conflict !== undefined) return target?.isAdopted === true;
    // A placeholder can stand in for it, unless it is encrypted or half received.
    return !source.raw && !(await exists(context.ends.target, source.copy));
  };

  const deliver = async (
    plan: DatasetPlan,
    parent: Underway | undefined,
    onCreated: () => void,
  ): Promise<Result> => {
    const { source, conflict, origin } = plan;
    if (isBlocked(plan)) return { plan, conflict };
    try {
      if (plan.base === undefined && parent !== undefined && !(await isOpenBelow(parent))) {
        await parent.result;
        return { plan };
      }
      const originBase = origin && (await underway.get(origin.dataset)?.result)?.base;
      if (lostLink !== undefined) return { plan };
      if (plan.target === undefined) await placeholders.makeWayTo(parentOf(source.copy));
      const hasOrigin = origin !== undefined && (originBase?.source.txg ?? 0) >= origin.snapshot.txg;
      const delivery = new Delivery(
        context,
        hasOrigin ? plan : { ...plan, origin: undefined },
        keeper,
        streams,
        () => {
          created.add(source.name);
          placeholders.add(source.copy);
          onCreated();
        },
      );
      await delivery.run();
      await finish?.(plan);
      return { plan, base: delivery.base };
    } catch (error) {
      if (error instanceof SshError) lostLink ??= error;
      if (error instanceof Diverged) return { plan, conflict: error.conflict };
      return { plan, error: errorMessage(error) };
    }
  };

  context.onPlanned(() =>
    estimate(
      context.ends,
      plans.filter((plan) => !isBlocked(plan)),
    ),
  );
  for (const plan of plans) {
    if (plan.base !== undefined) placeholders.add(plan.source.copy);
    const parent = planAbove(plan.source.name, underway);
    let onCreated = (): void => {};
    const creation = new Promise<void>((resolve) => (onCreated = resolve));
    if (plan.base !== undefined) onCreated();
    const result = datasets.run(() => deliver(plan, parent, onCreated));
    underway.set(plan.source.name, { plan, result, created: Promise.race([creation, result]) });
  }
  const results = await Promise.all([...underway.values()].map(({ result }) => result));
  if (lostLink !== undefined) throw lostLink;
  return results;
}
