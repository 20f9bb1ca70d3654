import { errorMessage } from '../../../common/errors.js';
import { release, rollBack } from '../../../platform/host/zfs/changes.js';
import { ZfsError, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { isWithin } from '../../../platform/host/zfs/names.js';
import { renameDataset } from '../../../platform/host/zfs/rename.js';
import { discardPartialReceive } from '../../../platform/host/zfs/streams.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import { holdTag } from '../../snapshots/copy-marks.js';
import { scheduledLabel } from '../../snapshots/prune.js';
import type { Conflict } from '../../snapshots/types.js';
import { releaseTree } from '../bases.js';
import type { Context } from './context.js';
import type { DatasetPlan } from './plan.js';

const ASIDE = /-aside-\d{4}(-\d\d){5}(\/|$)/;

export function describeConflict({ dataset, reason, snapshots, snapshot_count: count }: Conflict): string {
  if (reason === 'unrelated') return `${dataset} exists and has no snapshot in common with the source`;
  if (count === 0) return `${dataset} has diverged: its files were changed after the last replication`;
  const more = count > snapshots.length ? ` and ${count - snapshots.length} more` : '';
  return `${dataset} has diverged: the source lacks ${snapshots.join(', ')}${more}`;
}

/** Renames a dataset out of the way, with all that is in it. Gives the new name. */
export async function setAside(host: ZfsHost, tag: string, dataset: string): Promise<string> {
  const aside = `${dataset}-${scheduledLabel(nowInSeconds()).replace('auto', 'aside')}`;
  await renameDataset(host, dataset, aside);
  await releaseTree(host, [holdTag(tag)], aside);
  return aside;
}

/** Whether it, or a dataset between it and `root`, was set aside. */
export function isSetAside(dataset: string, root: string): boolean {
  return ASIDE.test(dataset.slice(root.length));
}

async function rollBackToBase(
  { order, ends }: Context,
  plan: DatasetPlan,
  seen: Conflict,
): Promise<string | undefined> {
  const { source, target, base, resumes, conflict } = plan;
  if (base === undefined || (conflict?.snapshot_count ?? 0) > seen.snapshot_count) return undefined;
  // Partial state is a clone of a snapshot, which a rollback past that snapshot refuses to destroy.
  if (target?.partial !== undefined && !resumes) await discardPartialReceive(ends.target, source.copy);
  const newer = target?.snapshots.held().filter(({ txg }) => txg > base.target.txg) ?? [];
  await release(
    ends.target,
    holdTag(order.tag),
    newer.map(({ name }) => name),
  );
  await rollBack(ends.target, base.target.name, true);
  return `Rolled back to ${base.target.name}`;
}

/** Does what the admin chose, to those datasets that are still as the admin saw them. Gives what went wrong. */
export async function repair(context: Context, plans: readonly DatasetPlan[]): Promise<string[]> {
  const { order, ends } = context;
  const [moved, errors] = [[] as string[], [] as string[]];
  for (const plan of plans) {
    const { copy } = plan.source;
    const seen = order.repair?.conflicts.find(({ dataset }) => dataset === copy);
    if (seen === undefined || plan.target === undefined || moved.some((root) => isWithin(copy, root)))
      continue;
    if (seen.newest_guid !== (plan.target.snapshots.at(-1)?.guid ?? null)) continue;
    try {
      if (order.repair?.action === 'set_aside') {
        context.note(`Renamed ${copy} to ${await setAside(ends.target, order.tag, copy)}`);
        moved.push(copy);
      } else {
        const done = await rollBackToBase(context, plan, seen);
        if (done !== undefined) context.note(done);
      }
    } catch (error) {
      if (!(error instanceof ZfsError)) throw error;
      errors.push(`Cannot repair ${copy}: ${errorMessage(error)}`);
    }
  }
  return errors;
}
