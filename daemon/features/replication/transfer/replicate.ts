// One run of a task, from top to bottom.
import { errorMessage } from '../../../common/errors.js';
import { isWithin } from '../../../platform/host/zfs/names.js';
import { describeSource, describeTarget } from '../../snapshots/describe-target.js';
import type { Obstacle, Outcome } from '../../snapshots/types.js';
import { BaseKeeper, identifyPool } from './base-keeper.js';
import { describeConflict, repair } from './conflicts.js';
import type { Context } from './context.js';
import { deliverAll, type Result } from './deliver-all.js';
import { Placeholders } from './placeholders.js';
import { type DatasetPlan, isBlocked, planAll } from './plan.js';
import { chunksOf, storeChunks } from './properties.js';
import { pruneCopies } from './prune.js';
import { followRenames } from './renames.js';
import { measureSpace } from './space.js';
import { survey, type Survey } from './survey.js';

const MAX_LISTED = 50;
/** A renamed dataset that waits for a new parent takes a second pass, and one for each such level. */
const MAX_PASSES = 8;

interface Pass {
  readonly results: readonly Result[];
  readonly pruneError: string | undefined;
  readonly isLast: boolean;
}

export async function replicate(context: Context): Promise<Outcome> {
  const { order, ends } = context;
  const errors = order.repair ? await repair(context, planSurvey(context, await survey(context))) : [];
  let pass = await makePass(context);
  for (let count = 1; !pass.isLast && count < MAX_PASSES; count++) pass = await makePass(context);
  await context.report({
    space: await measureSpace(ends.target, order.definition.copy).catch(() => undefined),
  });
  return outcomeOf(context, pass, errors);
}

function planSurvey({ ends }: Context, { sources, targets }: Survey): DatasetPlan[] {
  return planAll(sources, targets, ends.canSendRaw);
}

async function makePass(context: Context): Promise<Pass> {
  const { order, ends } = context;
  const placeholders = new Placeholders(ends.target, order.tag);
  const { seen, waiting } = await surveyAfterRenames(context, placeholders);
  const plans = planSurvey(context, seen).filter(
    ({ source }) => !waiting.some((copy) => isWithin(source.copy, copy)),
  );
  const pool = identifyPool(context, plans);
  await context.report({ pool, sourceDigest: seen.sourceDigest });
  if (plans.length === 0)
    throw new Error(
      `${order.definition.dataset} has no snapshot to send. Take one, or add a snapshot schedule`,
    );

  let [pruned, pruneError] = [0, undefined as string | undefined];
  const prune = (...scope: [readonly DatasetPlan[], Parameters<typeof pruneCopies>[2]]): Promise<unknown> =>
    pruneCopies(context, ...scope).then(
      (count) => (pruned += count),
      (error: unknown) => (pruneError = errorMessage(error)),
    );

  // Pruning comes first too, since what is sent may need the room.
  const healthy = plans.filter((plan) => plan.base !== undefined && !isBlocked(plan));
  await prune(healthy, { listsAnew: false, spared: new Set(plans.map(({ origin }) => origin?.target)) });

  const keeper = new BaseKeeper(context, pool);
  await keeper.secure(seen, plans, waiting.length === 0);
  const finish = ({ source, target }: DatasetPlan): Promise<void> =>
    storeChunks(ends, source.copy, chunksOf(source.record), target?.chunks ?? []);
  const results = await deliverAll(context, plans, { keeper, placeholders, finish });
  await keeper.finish();

  const grown = results
    .filter(({ plan, base }) => base !== undefined && plan.start < plan.end)
    .map(({ plan }) => plan);
  await prune(grown, { listsAnew: true });
  if (pruned > 0) context.note(`Pruned ${pruned} old snapshots on ${describeTarget(order.definition)}`);
  return { results, pruneError, isLast: waiting.length === 0 || grown.length === 0 };
}

async function surveyAfterRenames(
  context: Context,
  placeholders: Placeholders,
): Promise<{ seen: Survey; waiting: readonly string[] }> {
  let seen: Survey | undefined = await survey(context);
  const { hasChanged, waiting } = await followRenames(context, seen, placeholders);
  // Two surveys of a million snapshots should not be in memory at once.
  if (hasChanged) seen = undefined;
  return { seen: seen ?? (await survey(context)), waiting };
}

function outcomeOf(
  { order }: Context,
  { results, pruneError }: Pass,
  repairErrors: readonly string[],
): Outcome {
  const { definition } = order;
  const delivered = results.filter(({ base }) => base !== undefined);
  const top = results.find(({ plan }) => plan.source.name === definition.dataset) ?? delivered[0];
  const snapshot = top?.base && {
    name: `${top.plan.source.name}@${('holds' in top.base.source ? top.base.source : top.base.target).label}`,
    created: top.base.target.created,
  };
  if (delivered.length === results.length) {
    const message = `Finished replication task on ${describeSource(definition)} -> ${describeTarget(definition)}`;
    return { ok: true, message, snapshot, pruneError };
  }

  const conflicts = results.flatMap(({ conflict }) => conflict ?? []);
  const encryption = results.flatMap(({ plan }) => plan.encryptionFault ?? []);
  const failures = results.flatMap(({ plan, error }) =>
    error === undefined ? [] : error.includes(plan.source.name) ? error : `${plan.source.name}: ${error}`,
  );
  const lines = [...repairErrors, ...conflicts.map(describeConflict), ...encryption, ...failures];
  const obstacle: Obstacle | undefined =
    conflicts.length > 0
      ? { reason: 'conflict', conflicts: conflicts.slice(0, MAX_LISTED) }
      : encryption.length > 0
        ? { reason: 'encryption' }
        : undefined;
  return {
    ok: false,
    error: [
      ...lines.slice(0, MAX_LISTED),
      ...(lines.length > MAX_LISTED ? [`And ${lines.length - MAX_LISTED} more`] : []),
      ...(pruneError === undefined ? [] : [`Cannot prune the copy: ${pruneError}`]),
      ...(delivered.length > 0 ? [`Up to date: ${delivered.length} of ${results.length} datasets`] : []),
    ].join('\n'),
    retry: failures.length > 0,
    obstacle,
    goesOn: delivered.length > 0 || failures.length > 0 || definition.removable === true,
    snapshot,
  };
}
