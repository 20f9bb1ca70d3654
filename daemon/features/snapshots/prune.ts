import type { ZfsHost } from '../../platform/host/zfs/host.js';
import { listDatasets, type Snapshot } from '../../platform/host/zfs/listing.js';
import { poolOf } from '../../platform/host/zfs/names.js';
import type { Retention, Rule } from './retention.js';

export type KeepReason = Rule | 'held' | 'cloned';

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

/** The snapshots that have a clone. A clone may lie anywhere in the pool. */
export async function listOrigins(host: ZfsHost, dataset: string): Promise<Set<string | undefined>> {
  return new Set((await listDatasets(host, poolOf(dataset), ['origin'])).map(({ origin }) => origin));
}

export interface PruneScope {
  readonly dataset: string;
  readonly recursive: boolean;
  readonly tag: string;
  readonly retention: Retention;
}
