// Decides what each dataset needs, from a survey alone. Snapshots are compared by GUID: a name proves nothing, and
// either side may have renamed one.
import type { Bookmark, Snapshot } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import type { SnapshotList } from '../../../platform/host/zfs/snapshot-index.js';
import type { TokenContents } from '../../../platform/host/zfs/streams.js';
import type { Conflict } from '../../snapshots/types.js';
import type { PropertyRecord } from './properties.js';

const MAX_NAMED_SNAPSHOTS = 20;

export interface SourceDataset {
  readonly name: string;
  /** Its name on the target. */
  readonly copy: string;
  readonly isVolume: boolean;
  readonly raw: boolean;
  /** It is not encrypted, but lies below a dataset that goes raw, whose key the target does not have. */
  readonly isPlainBelowRaw: boolean;
  /** The snapshot of which it is a clone. */
  readonly origin: string | undefined;
  readonly snapshots: SnapshotList;
  readonly record: PropertyRecord;
}

export interface TargetDataset {
  readonly name: string;
  readonly snapshots: SnapshotList;
  readonly isPlaceholder: boolean;
  readonly isEncrypted: boolean;
  /** Whether it has this task's mark, and so its safeguards. */
  readonly isAdopted: boolean;
  /** Its record of the source's properties. */
  readonly chunks: readonly string[];
  /** What is left of a stream that was cut off. */
  readonly partial?: TokenContents & { readonly token: string };
}

/** The newest snapshot that both sides have. The source may have only a bookmark of it. */
export interface Base {
  readonly source: Snapshot | Bookmark;
  readonly target: Snapshot;
}

export interface DatasetPlan {
  readonly source: SourceDataset;
  readonly target: TargetDataset | undefined;
  readonly base?: Base;
  /** The source's snapshots from position `start` up to, but without, `end` are to be sent. */
  readonly start: number;
  readonly end: number;
  /** Whether the first of them goes on from the partial state. Partial state that does not is discarded. */
  readonly resumes: boolean;
  /** For a new clone: the dataset to wait for, and the origin's name on either side. */
  readonly origin?: { readonly dataset: string; readonly snapshot: Snapshot; readonly target: string };
  /** With one of these two, nothing is sent. */
  readonly conflict?: Conflict;
  readonly encryptionFault?: string;
}

export function isSnapshot(source: Snapshot | Bookmark): source is Snapshot {
  return 'holds' in source;
}

export function isBlocked(plan: DatasetPlan): boolean {
  return plan.conflict !== undefined || plan.encryptionFault !== undefined;
}

/** The snapshots of `theirs` from position `lost` on are those that a repair would cost. */
function conflictOf(reason: Conflict['reason'], theirs: SnapshotList, lost: number): Conflict {
  return {
    dataset: theirs.dataset,
    reason,
    snapshots: [...theirs.range(lost, lost + MAX_NAMED_SNAPSHOTS)].map(({ name }) => name),
    snapshot_count: theirs.length - lost,
    newest_guid: theirs.at(-1)?.guid ?? null,
  };
}

/** Also gives the base's position among `theirs`. */
export function findBase(
  ours: SnapshotList,
  theirs: SnapshotList,
): (Base & { position: number }) | undefined {
  const bookmarks = new Map(ours.bookmarks.map((bookmark) => [bookmark.guid, bookmark]));
  for (let position = theirs.length - 1; position >= 0; position--) {
    const target = theirs.at(position);
    if (target === undefined) break;
    // Nearly always their newest is one of our last, which is found sooner than an index is built.
    const index = position === theirs.length - 1 || ours.has(target.guid) ? ours.indexOf(target.guid) : -1;
    const source = index >= 0 ? ours.at(index) : bookmarks.get(target.guid);
    if (source !== undefined) return { source, target, position };
  }
  return undefined;
}

function planDataset(
  source: SourceDataset,
  target: TargetDataset | undefined,
  canSendRaw: boolean,
): DatasetPlan {
  const ours = source.snapshots;
  const base = target && findBase(ours, target.snapshots);
  const next = base === undefined ? 0 : ours.firstAfter(base.source.txg);

  // The token comes from the target, which must not get another dataset, or a decrypted one, by asking for it.
  const partial = target?.partial;
  const isUsable = partial?.alive && partial.guid !== undefined && partial.raw === source.raw;
  const resumeAt = isUsable ? ours.indexOf(partial.guid) : -1;
  const resumes = resumeAt >= next;
  const plan = { source, target, base, resumes, start: resumes ? resumeAt : next, end: ours.length };

  if (source.raw && !canSendRaw)
    return {
      ...plan,
      encryptionFault: `${source.name} is encrypted, and the target pool cannot hold it that way`,
    };
  if (target === undefined) return plan;
  const theirs = target.snapshots;
  if (base !== undefined) {
    if (source.raw && !target.isEncrypted)
      return { ...plan, encryptionFault: `${source.name} is encrypted, but its copy ${source.copy} is not` };
    const isNewest = base.position === theirs.length - 1;
    return isNewest ? plan : { ...plan, conflict: conflictOf('diverged', theirs, base.position + 1) };
  }
  const isOurPartial =
    partial !== undefined && (resumes || (partial.name?.startsWith(`${source.name}@`) ?? true));
  // `receive -F` refuses to replace a dataset when either side is encrypted.
  const isReplaceable = target.isPlaceholder && !target.isEncrypted && !source.raw;
  const isFree = theirs.length === 0 && (isReplaceable || isOurPartial);
  return isFree ? plan : { ...plan, conflict: conflictOf('unrelated', theirs, 0) };
}

/** A clone costs only what it has changed, if the copy has its origin or is about to. */
function findOrigin(plan: DatasetPlan, plans: ReadonlyMap<string, DatasetPlan>): DatasetPlan['origin'] {
  const [dataset = '', label] = plan.source.origin?.split('@') ?? [];
  const other = plans.get(dataset);
  if (plan.target !== undefined || other === undefined || isBlocked(other)) return undefined;
  if (plan.source.raw !== other.source.raw || plan.source.isPlainBelowRaw) return undefined;
  let position = 0;
  for (const snapshot of other.source.snapshots) {
    if (snapshot.label === label) {
      const theirs = other.target?.snapshots;
      const there = theirs?.has(snapshot.guid) ? theirs.at(theirs.indexOf(snapshot.guid)) : undefined;
      const isComing = position >= other.start && position < other.end;
      const target = there?.name ?? `${other.source.copy}@${label}`;
      return there !== undefined || isComing ? { dataset, snapshot, target } : undefined;
    }
    position++;
  }
  return undefined;
}

/** The plan of the nearest dataset above this one that has a plan. */
export function planAbove<Plan>(name: string, plans: ReadonlyMap<string, Plan>): Plan | undefined {
  const parent = parentOf(name);
  return parent === '' ? undefined : (plans.get(parent) ?? planAbove(parent, plans));
}

/** Each plan comes after those that it waits for: its parent's, and its origin's. `narrow` may change a plan first. */
export function planAll(
  sources: readonly SourceDataset[],
  targets: ReadonlyMap<string, TargetDataset>,
  canSendRaw: boolean,
  narrow = (plan: DatasetPlan): DatasetPlan => plan,
): DatasetPlan[] {
  const waiting = new Map<string, DatasetPlan>();
  for (const source of sources) {
    const plan = narrow(planDataset(source, targets.get(source.copy), canSendRaw));
    if (plan.base !== undefined || plan.start < plan.end) waiting.set(source.name, plan);
  }
  const all = new Map(waiting);
  for (const [name, plan] of all) waiting.set(name, { ...plan, origin: findOrigin(plan, all) });

  const ordered: DatasetPlan[] = [];
  while (waiting.size > 0) {
    const before = waiting.size;
    for (const [name, plan] of waiting) {
      if (planAbove(name, waiting) !== undefined || waiting.has(plan.origin?.dataset ?? '')) continue;
      ordered.push(plan);
      waiting.delete(name);
    }
    // After a promotion, a dataset can be the clone of its own child. Then it goes in full.
    const [first] = waiting.values();
    if (first !== undefined && waiting.size === before) {
      const stuck = [...waiting.values()].find(({ origin }) => waiting.has(origin?.dataset ?? '')) ?? first;
      waiting.set(stuck.source.name, { ...stuck, origin: undefined });
    }
  }
  return ordered;
}
