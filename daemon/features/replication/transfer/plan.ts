import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import type { TokenContents } from '../../../platform/host/zfs/streams.js';
import type { Conflict } from '../../snapshots/types.js';
import { Obstructed } from './order.js';

const MAX_NAMED_SNAPSHOTS = 20;

export interface SourceDataset {
  readonly name: string;
  /** Its name on the target. */
  readonly copy: string;
  readonly isVolume: boolean;
  readonly raw: boolean;
  /** It is not encrypted, but lies below a dataset that goes raw, whose key the target does not have. */
  readonly isPlainBelowRaw: boolean;
  readonly snapshots: readonly Snapshot[];
}

export interface TargetDataset {
  readonly snapshots: readonly Snapshot[];
  readonly isPlaceholder: boolean;
  readonly isEncrypted: boolean;
  /** Whether it has this task's mark, and so its safeguards. */
  readonly isAdopted: boolean;
  /** What is left of a stream that was cut off. */
  readonly partial?: TokenContents & { readonly token: string };
}

export interface DatasetPlan {
  readonly source: SourceDataset;
  readonly target: TargetDataset | undefined;
  /** The newest snapshot that both sides have, as each of them knows it. */
  readonly base?: { readonly source: Snapshot; readonly target: Snapshot };
  /** To be sent one at a time, oldest first. */
  readonly pending: readonly Snapshot[];
  /** Whether the first of them goes on from the partial state. Partial state that does not is discarded. */
  readonly resumes: boolean;
  readonly conflict?: Conflict;
}

export function conflictOf(
  dataset: string,
  reason: Conflict['reason'],
  all: readonly Snapshot[],
  lost = all,
): Conflict {
  return {
    dataset,
    reason,
    snapshots: lost.slice(0, MAX_NAMED_SNAPSHOTS).map(({ name }) => name),
    snapshot_count: lost.length,
    newest_guid: all.at(-1)?.guid ?? null,
  };
}

/** Compares by GUID alone: a name proves nothing, and either side may have renamed a snapshot. */
export function planDataset(source: SourceDataset, target: TargetDataset | undefined): DatasetPlan {
  const theirs = target?.snapshots ?? [];
  const positions = new Map(source.snapshots.map(({ guid }, index) => [guid, index]));
  const theirIndex = theirs.findLastIndex(({ guid }) => positions.has(guid));
  const ourIndex = positions.get(theirs[theirIndex]?.guid ?? '') ?? -1;
  const [ours, common] = [source.snapshots[ourIndex], theirs[theirIndex]];
  const base = ours && common && { source: ours, target: common };

  // The token comes from the target, which must not get another dataset, or a decrypted one, by asking for it.
  const partial = target?.partial;
  const resumeIndex =
    partial?.alive && partial.raw === source.raw ? (positions.get(partial.guid ?? '') ?? -1) : -1;
  const resumes = resumeIndex > ourIndex;
  const plan = {
    source,
    target,
    base,
    resumes,
    pending: source.snapshots.slice(resumes ? resumeIndex : ourIndex + 1),
  };

  if (target === undefined) return plan;
  if (base !== undefined) {
    if (source.raw && !target.isEncrypted) {
      throw new Obstructed(`${source.name} is encrypted, but its copy ${source.copy} is not`, {
        reason: 'encryption',
      });
    }
    const newer = theirs.slice(theirIndex + 1);
    return newer.length === 0
      ? plan
      : { ...plan, conflict: conflictOf(source.copy, 'diverged', theirs, newer) };
  }
  const isOurPartial =
    partial !== undefined && (resumes || (partial.name?.startsWith(`${source.name}@`) ?? true));
  // `receive -F` refuses to replace a dataset when either side is encrypted.
  const isReplaceable = target.isPlaceholder && !target.isEncrypted && !source.raw;
  const isFree = theirs.length === 0 && (isReplaceable || isOurPartial);
  return isFree ? plan : { ...plan, conflict: conflictOf(source.copy, 'unrelated', theirs) };
}

/** For a ZFS that cannot estimate: what each snapshot grew by, or what it alone holds if that is more. */
export function guessSize({ base, pending }: DatasetPlan): number {
  const referenced = (snapshot: Snapshot | undefined): number => Number(snapshot?.extra.referenced ?? 0);
  return pending.reduce((sum, snapshot, index) => {
    const growth = referenced(snapshot) - referenced(pending[index - 1] ?? base?.source);
    return sum + Math.max(growth, Number(snapshot.extra.used ?? 0));
  }, 0);
}
