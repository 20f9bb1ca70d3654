// Keeps each dataset's base safe from pruning, wherever a run is cut off.
//
// On the target, the base is always held. On the source, every snapshot of a range is held before the range sets
// out, since a cut may leave any of them as the newest on the target. Once the range has arrived, the last one
// becomes a bookmark, or stays held where there are none, and only then is all before it let go.
import { errorMessage } from '../../../common/errors.js';
import { createBookmark, destroyBookmark, hold, release } from '../../../platform/host/zfs/changes.js';
import { isDenied, runZfsOnEach, ZfsError } from '../../../platform/host/zfs/host.js';
import { SCHEDULE_PROPERTY, type Snapshot } from '../../../platform/host/zfs/listing.js';
import { checked, MAX_NAME_LENGTH } from '../../../platform/host/zfs/names.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import { holdTag, REPLICATED } from '../../snapshots/copy-marks.js';
import { isScheduled } from '../../snapshots/prune.js';
import type { TargetPool } from '../../snapshots/replication-types.js';
import { bookmarkName, bookmarksOf } from '../bases.js';
import type { Context } from './context.js';
import type { Keeper } from './deliver.js';
import { type Base, type DatasetPlan, isBlocked, isSnapshot } from './plan.js';
import { forEach } from './slots.js';
import type { Survey } from './survey.js';
import { TreeHolds } from './tree-holds.js';

/** A task's first pool has the task's own tag, as the only one had in earlier releases. Each further one gets its own. */
export function identifyPool({ order, ends }: Context, plans: readonly DatasetPlan[]): TargetPool {
  const [guid, pools, plain] = [ends.targetPoolGuid, order.pools ?? [], holdTag(order.tag)];
  const isHeldForAnother = plans.some(
    ({ base, source }) =>
      base && isSnapshot(base.source) && base.source.holds === 0 && source.snapshots.held().length > 0,
  );
  const isPlainTaken = isHeldForAnother || pools.some((pool) => pool.hold === plain);
  const fresh = isPlainTaken ? `${plain}-${BigInt(guid).toString(16)}` : plain;
  return { guid, hold: pools.find((pool) => pool.guid === guid)?.hold ?? fresh, last_seen: nowInSeconds() };
}

export class BaseKeeper implements Keeper {
  readonly #context: Context;
  readonly #sourceTag: string;
  readonly #targetTag: string;
  readonly #bookmarks = new Set<string>();
  readonly #tree: TreeHolds;
  #canBookmark: boolean;
  #canHold = true;

  constructor(context: Context, pool: TargetPool) {
    this.#context = context;
    this.#sourceTag = pool.hold;
    this.#targetTag = holdTag(context.order.tag);
    this.#tree = new TreeHolds(context.ends.source, pool.hold, context.order.definition.dataset);
    this.#canBookmark = context.ends.canBookmark;
  }

  /** `zfs send -I` takes holds of its own. */
  get canSendRanges(): boolean {
    return this.#canHold;
  }

  /** Secures the bases as they were found, and finishes what a run that was cut off left undone. */
  async secure(seen: Survey, plans: readonly DatasetPlan[], releasesStrays: boolean): Promise<void> {
    await Promise.all([
      this.#secureSource(seen, plans, releasesStrays),
      this.#secureTarget(seen, plans, releasesStrays),
    ]);
    if (this.#canHold) await this.#tree.take(seen.sourceIndex, plans);
  }

  /** After the last range. */
  async finish(): Promise<void> {
    await this.#tree.finish().catch((error: unknown) => {
      if (!isDenied(error)) throw error;
    });
  }

  async hold(base: Base | undefined, range: readonly Snapshot[]): Promise<Set<string>> {
    const isUnheld = base !== undefined && isSnapshot(base.source) && this.#isBookmarked(base.source);
    const wanted = [...(isUnheld ? [base.source] : []), ...range];
    this.#tree.keep(wanted);
    return this.#holdSource(wanted.filter((each) => !this.#tree.has(each)).map(({ name }) => name));
  }

  async advance(
    copy: string,
    old: Base | undefined,
    arrived: readonly Snapshot[],
    unsent: readonly Snapshot[],
  ): Promise<void> {
    const { target } = this.#context.ends;
    const newest = arrived.at(-1);
    const holdOnTarget = async ({ label }: Snapshot): Promise<void> => {
      await this.#markForPruning(arrived.filter(isScheduled).map((each) => `${copy}@${each.label}`));
      if ((await hold(target, this.#targetTag, [`${copy}@${label}`])).size > 0)
        throw new Error(`${copy}@${label} was sent, but is not on the target`);
    };
    if (newest !== undefined) await Promise.all([holdOnTarget(newest), this.#bookmark(newest)]);

    const base = newest ?? old?.source;
    const done = [...(old && isSnapshot(old.source) ? [old.source] : []), ...arrived, ...unsent].filter(
      (snapshot) => snapshot !== base || this.#isBookmarked(snapshot),
    );
    this.#tree.letGo(done);
    const superseded = newest === undefined ? undefined : old;
    await Promise.all([
      this.#releaseSource(done.filter((each) => !this.#tree.has(each)).map(({ name }) => name)),
      superseded && this.#dropBookmark(bookmarkName(this.#sourceTag, superseded.source)),
      superseded && release(target, this.#targetTag, [superseded.target.name]),
    ]);
  }

  async #secureSource(seen: Survey, plans: readonly DatasetPlan[], releasesStrays: boolean): Promise<void> {
    for (const { name } of bookmarksOf(this.#sourceTag, seen.sourceIndex)) this.#bookmarks.add(name);
    const bases = plans.flatMap(({ base }) => base?.source ?? []);
    await forEach(bases.filter(isSnapshot), (base) => this.#bookmark(base));
    const toHold = bases.filter((base) => isSnapshot(base) && !this.#isBookmarked(base));
    await this.#holdSource(toHold.map(({ name }) => name));
    if (!releasesStrays) return;

    const needed = new Set(toHold.map(({ name }) => name));
    const pendingFrom = new Map(
      plans
        .filter((plan) => !isBlocked(plan))
        .map(({ source, start }) => [source.name, source.snapshots.at(start)?.txg]),
    );
    const strays = [...seen.sourceIndex.values()]
      .flatMap((list) => list.held())
      .filter(({ name, dataset, txg }) => !needed.has(name) && txg < (pendingFrom.get(dataset) ?? Infinity));
    await this.#releaseSource(strays.map(({ name }) => name));
    const current = new Set(bases.map((base) => bookmarkName(this.#sourceTag, base)));
    await forEach(
      [...this.#bookmarks].filter((name) => !current.has(name)),
      (name) => this.#dropBookmark(name),
    );
  }

  async #secureTarget(seen: Survey, plans: readonly DatasetPlan[], releasesStrays: boolean): Promise<void> {
    const { target } = this.#context.ends;
    await this.#markForPruning(plans.filter((plan) => !isBlocked(plan)).flatMap(findUnmarked));
    // Nothing is put on a dataset in conflict that this task has not written to before.
    const bases = plans.flatMap((plan) =>
      isBlocked(plan) && !plan.target?.isAdopted ? [] : (plan.base?.target.name ?? []),
    );
    await hold(target, this.#targetTag, bases);
    const needed = new Set(bases);
    const held = releasesStrays ? [...seen.targetIndex.values()].flatMap((list) => list.held()) : [];
    await release(
      target,
      this.#targetTag,
      held.map(({ name }) => name).filter((name) => !needed.has(name)),
    );
  }

  async #markForPruning(names: readonly string[]): Promise<void> {
    const set = ['set', `${SCHEDULE_PROPERTY}=${REPLICATED}`];
    await runZfsOnEach(this.#context.ends.target, set, names.map(checked), /does not exist/);
  }

  #isBookmarked(snapshot: Snapshot | Base['source']): boolean {
    return this.#bookmarks.has(bookmarkName(this.#sourceTag, snapshot));
  }

  /** Where it cannot be made, the hold does its work. */
  async #bookmark(snapshot: Snapshot): Promise<void> {
    const name = bookmarkName(this.#sourceTag, snapshot);
    if (!this.#canBookmark || this.#bookmarks.has(name) || name.length > MAX_NAME_LENGTH) return;
    try {
      await createBookmark(this.#context.ends.source, snapshot.name, name);
      this.#bookmarks.add(name);
    } catch (error) {
      if (!(error instanceof ZfsError)) throw error;
      if (isDenied(error)) this.#canBookmark = false;
      else this.#context.log(errorMessage(error));
    }
  }

  /** An account that may not destroy leaves them, which costs no space. */
  async #dropBookmark(name: string): Promise<void> {
    if (!this.#bookmarks.delete(name) || !this.#canBookmark) return;
    await destroyBookmark(this.#context.ends.source, name).catch((error: unknown) => {
      if (!isDenied(error)) throw error;
    });
  }

  async #holdSource(names: readonly string[]): Promise<Set<string>> {
    try {
      if (this.#canHold) return await hold(this.#context.ends.source, this.#sourceTag, names);
    } catch (error) {
      if (!isDenied(error)) throw error;
      if (this.#canHold)
        this.#context.note(
          'The source allows no holds, so nothing keeps its pruning from destroying the base',
        );
      this.#canHold = false;
    }
    return new Set();
  }

  async #releaseSource(names: readonly string[]): Promise<void> {
    if (!this.#canHold) return;
    await release(this.#context.ends.source, this.#sourceTag, names).catch((error: unknown) => {
      if (!isDenied(error)) throw error;
      this.#context.note('The source allows no release, so old snapshots stay held there');
    });
  }
}

/** Scheduled snapshots that arrived in a run which was cut off before it marked them. Marking comes before holding. */
function findUnmarked({ source, target, base }: DatasetPlan): string[] {
  if (base === undefined || target === undefined) return [];
  const names: string[] = [];
  const oldest = target.isAdopted ? 0 : target.snapshots.length - 1;
  for (let position = target.snapshots.length - 1; position >= oldest; position--) {
    const theirs = target.snapshots.at(position);
    if (theirs === undefined || theirs.holds > 0 || theirs.schedule !== undefined) break;
    const ours =
      source.snapshots.has(theirs.guid) && source.snapshots.at(source.snapshots.indexOf(theirs.guid));
    if (ours && isScheduled(ours)) names.push(theirs.name);
  }
  return names;
}
