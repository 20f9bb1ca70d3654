import { propertyOptions, type Properties } from '../../platform/host/zfs/changes.js';
import { runZfs, type ZfsHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, type DatasetRow } from '../../platform/host/zfs/listing.js';
import { checked } from '../../platform/host/zfs/names.js';
import type { ReplicationTask } from './types.js';

/** In place of a schedule's tag on a scheduled snapshot that arrived by replication. */
export const REPLICATED = 'replicated';

/** In place of a task's tag on a dataset that is still being restored. */
export const RESTORING = 'restore';

/** A placeholder is an empty dataset that only holds the way open to a copy below it. */
type Role = 'copy' | 'placeholder';

export function holdTag(tag: string): string {
  return `deckhand-${tag}`;
}

/** Those that a task may have on its source: one for each pool that has held its copy. */
export function sourceHoldTags({ tag, status }: ReplicationTask): string[] {
  return [...new Set([holdTag(tag), ...(status.target_pools ?? []).map(({ hold }) => hold)])];
}

/** Children inherit a user property, so the value names the one dataset that it speaks of. */
export function mark(tag: string, role: Role, dataset: string): Properties {
  return { [COPY_PROPERTY]: `${tag}:${role}:${dataset}` };
}

export function readMark(row: DatasetRow<typeof COPY_PROPERTY>): { tag?: string; role?: string } {
  const [, tag, role, dataset] = /^(\w+):(\w+):(.*)$/.exec(row[COPY_PROPERTY] ?? '') ?? [];
  return dataset === row.name ? { tag, role } : {};
}

/** Keeps a copy from being mounted at boot, wherever its mount point is, and from being changed once mounted. */
export function safeguards(isVolume: boolean): Properties {
  return isVolume ? { readonly: 'on' } : { canmount: 'noauto', readonly: 'on' };
}

/** The mark comes last, so that a run which is cut off here is followed by one that does this again. */
export function copyProperties(tag: string, dataset: string, isVolume: boolean): Properties {
  return { ...safeguards(isVolume), ...mark(tag, 'copy', dataset) };
}

export function isPlaceholder(row: DatasetRow<typeof COPY_PROPERTY | 'canmount'>): boolean {
  return readMark(row).role === 'placeholder' && row.canmount === 'off';
}

export async function createPlaceholder(host: ZfsHost, tag: string, dataset: string): Promise<void> {
  const options = propertyOptions({ canmount: 'off', ...mark(tag, 'placeholder', dataset) });
  await runZfs(host, ['create', ...options, checked(dataset)]);
}
