import type { ZfsHost } from '../../platform/host/zfs/host.js';
import { byDataset, listDatasets, listSnapshots, type Snapshot } from '../../platform/host/zfs/listing.js';
import { poolOf } from '../../platform/host/zfs/names.js';
import type { Zone } from '../scheduling/zone.js';
import { applyRetention, type Retention, type Rule } from './retention.js';

export type KeepReason = Rule | 'held' | 'cloned' | 'on_source';

/** A snapshot with no reason to keep it is destroyed. */
export interface Verdict {
  readonly snapshot: Snapshot;
  readonly keptBy: readonly KeepReason[];
}

const SCHEDULED_LABEL = /^auto-\d{4}(-\d\d){5}(-\d+)?$/;

/** In UTC, so that names sort by age and no clock change makes two alike. */
export function scheduledLabel(seconds: number): string {
  return `auto-${new Date(seconds * 1000).toISOString().slice(0, 19).replace(/[T:]/g, '-')}`;
}

/** Renaming a scheduled snapshot takes it out of its schedule's hands. */
export function isScheduled(snapshot: Snapshot): boolean {
  return snapshot.schedule !== undefined && SCHEDULED_LABEL.test(snapshot.label);
}

/** The value of the schedule's property on a snapshot of any name that it was asked to prune. */
export function adoptedMark(tag: string): string {
  return `adopted:${tag}`;
}

export function isOwnedBy(snapshot: Snapshot, tag: string): boolean {
  return snapshot.schedule === tag ? isScheduled(snapshot) : snapshot.schedule === adoptedMark(tag);
}

/** Judges each dataset's snapshots on their own. */
export function judgeByRetention(
  snapshots: readonly Snapshot[],
  retention: Retention,
  zone: Zone,
): Verdict[] {
  return [...byDataset(snapshots).values()].flatMap((group) => {
    const keptBy = applyRetention(
      group.map(({ created }) => created),
      retention,
      zone,
    );
    return group.map((snapshot, index) => ({ snapshot, keptBy: keptBy[index] ?? [] }));
  });
}

/** The snapshots that have a clone. A clone may lie anywhere in the pool. */
export async function listOrigins(host: ZfsHost, dataset: string): Promise<Set<string | undefined>> {
  return new Set((await listDatasets(host, poolOf(dataset), ['origin'])).map(({ origin }) => origin));
}

/** Adds the reasons that outrank every rule. A replication base is held. */
export async function protect(host: ZfsHost, root: string, verdicts: readonly Verdict[]): Promise<Verdict[]> {
  const origins = await listOrigins(host, root);
  return verdicts.map(({ snapshot, keptBy }) => ({
    snapshot,
    keptBy: [
      ...keptBy,
      ...(snapshot.holds > 0 ? (['held'] as const) : []),
      ...(origins.has(snapshot.name) ? (['cloned'] as const) : []),
    ],
  }));
}

export function condemned(verdicts: readonly Verdict[]): Snapshot[] {
  return verdicts.filter(({ keptBy }) => keptBy.length === 0).map(({ snapshot }) => snapshot);
}

export interface PruneScope {
  readonly dataset: string;
  readonly recursive: boolean;
  readonly tag: string;
  readonly retention: Retention;
}

/** What a schedule would keep and destroy of its own snapshots. Two `zfs` calls, however many there are. */
export async function planPrune(host: ZfsHost, scope: PruneScope, zone: Zone): Promise<Verdict[]> {
  const snapshots = await listSnapshots(host, scope.dataset, { recursive: scope.recursive });
  const own = snapshots.filter((snapshot) => isScheduled(snapshot) && snapshot.schedule === scope.tag);
  return protect(host, scope.dataset, judgeByRetention(own, scope.retention, zone));
}
