// Renames the copies of datasets that were renamed on the source. A copy is known by its snapshots.
import { errorMessage } from '../../../common/errors.js';
import { setProperties } from '../../../platform/host/zfs/changes.js';
import { ZfsError } from '../../../platform/host/zfs/host.js';
import { isWithin, parentOf } from '../../../platform/host/zfs/names.js';
import { renameDataset } from '../../../platform/host/zfs/rename.js';
import { mark } from '../../snapshots/copy-marks.js';
import type { Context } from './context.js';
import type { Placeholders } from './placeholders.js';
import { findBase, type SourceDataset, type TargetDataset } from './plan.js';
import type { Survey } from './survey.js';

/** The copies that belong under another name, and that name. */
export function findRenames({ sources, targets }: Survey, root: string): Map<TargetDataset, string> {
  const shared = (source: SourceDataset | undefined, target: TargetDataset | undefined): number =>
    (source && target && findBase(source.snapshots, target.snapshots)?.position) ?? -1;
  const byCopy = new Map(sources.map((source) => [source.copy, source]));
  const isSettled = (target: TargetDataset | undefined): boolean =>
    target !== undefined &&
    target.snapshots.length > 0 &&
    shared(byCopy.get(target.name), target) === target.snapshots.length - 1;
  const seeking = new Set(sources.filter(({ copy }) => copy !== root && !isSettled(targets.get(copy))));

  const renames = new Map<TargetDataset, string>();
  for (const target of seeking.size > 0 ? targets.values() : []) {
    if (!target.isAdopted || target.name === root || isSettled(target)) continue;
    let [owner, newest] = [undefined as SourceDataset | undefined, shared(byCopy.get(target.name), target)];
    for (const source of seeking) {
      const position = shared(source, target);
      if (position > newest) [owner, newest] = [source, position];
    }
    // A promotion hands snapshots to a clone whose own copy is still good.
    if (owner === undefined || shared(owner, targets.get(owner.copy)) > newest) continue;
    renames.set(target, owner.copy);
    seeking.delete(owner);
  }
  return renames;
}

export interface Renamed {
  readonly hasChanged: boolean;
  /** The copies that cannot get their name before their new parent has been sent. */
  readonly waiting: readonly string[];
}

export async function followRenames(
  context: Context,
  seen: Survey,
  placeholders: Placeholders,
): Promise<Renamed> {
  const { order, ends } = context;
  const wanted = findRenames(seen, order.definition.copy);
  const names = new Map([...seen.targets.values()].map((target) => [target, target.name]));
  const occupant = (name: string): TargetDataset | undefined =>
    [...names].find(([, now]) => now === name)?.[0];
  let hasChanged = false;

  const move = async (target: TargetDataset, to: string): Promise<void> => {
    const from = names.get(target) ?? target.name;
    try {
      await placeholders.makeWayTo(parentOf(to));
      await renameDataset(ends.target, from, to);
    } catch (error) {
      if (!(error instanceof ZfsError)) throw error;
      wanted.delete(target);
      return context.note(`Cannot rename ${from} to ${to}, so that is sent anew: ${errorMessage(error)}`);
    }
    hasChanged = true;
    placeholders.forget();
    context.note(`Renamed ${from} to ${to}`);
    for (const [each, name] of names) {
      if (!isWithin(name, from)) continue;
      const moved = to + name.slice(from.length);
      names.set(each, moved);
      if (each.isAdopted || each.isPlaceholder)
        await setProperties(
          ends.target,
          moved,
          mark(order.tag, each.isAdopted ? 'copy' : 'placeholder', moved),
        );
    }
  };

  // A placeholder could not give way to an encrypted dataset, so a parent that is to be sent is waited for.
  const copies = seen.sources.map(({ copy }) => copy);
  const lacksParent = (to: string): boolean =>
    copies.some((copy) => copy !== to && isWithin(to, copy) && occupant(copy) === undefined);

  const parked = new Set<TargetDataset>();
  for (let turns = 3 * wanted.size; turns > 0; turns--) {
    const open = [...wanted].filter(([target, to]) => names.get(target) !== to);
    const ready = open.find(
      ([target, to]) =>
        occupant(to) === undefined && !lacksParent(to) && !isWithin(to, names.get(target) ?? ''),
    );
    if (ready !== undefined) {
      await move(...ready);
      continue;
    }
    // Two that swapped names, or one that went below a new dataset of its old name: one must step aside.
    const [inTheWay] =
      open.find(
        ([target]) => !parked.has(target) && open.some(([, to]) => isWithin(to, names.get(target) ?? '')),
      ) ?? [];
    if (inTheWay === undefined) break;
    parked.add(inTheWay);
    await move(inTheWay, `${names.get(inTheWay)}-renaming`);
  }
  const waiting = [...wanted].filter(([target, to]) => names.get(target) !== to && lacksParent(to));
  return { hasChanged, waiting: waiting.map(([, to]) => to) };
}
