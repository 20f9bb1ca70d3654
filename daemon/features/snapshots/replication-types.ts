import type { SshAccount } from '../../platform/host/ssh/connection.js';
import type { ScheduleStatus } from '../scheduling/types.js';
import type { Retention } from './retention.js';

// What a replication task has beyond the other kinds. Optional fields are absent from tasks of earlier releases.

/** `source` keeps what the source still has. */
export type TargetRetention = 'all' | 'source' | Retention;

export interface ReplicationOptions {
  /** With `pull`, the source is behind `ssh` and the copy is on this host. */
  readonly direction: 'push' | 'pull';
  /** The other end may be away, which is then no failure. */
  readonly removable: boolean;
  /** How many datasets are sent side by side. */
  readonly parallel: number;
  /** Seconds that a snapshot may wait to be copied. Null follows the frequency, and 0 is no limit. */
  readonly max_lag: number | null;
  /** Seconds that the copy's newest snapshot may be old. */
  readonly max_age: number | null;
  readonly verify_frequency: string | null;
  /** Patterns for the names of other tools' snapshots that `target_retention` prunes too. */
  readonly adopted: readonly string[];
}

export const REPLICATION_DEFAULTS: ReplicationOptions = {
  direction: 'push',
  removable: false,
  parallel: 4,
  max_lag: null,
  max_age: null,
  verify_frequency: null,
  adopted: [],
};

export interface ReplicationFields extends Partial<ReplicationOptions> {
  /** Null when both pools are on this host. */
  readonly ssh: SshAccount | null;
  /** As it was given. */
  readonly target: string;
  /** The dataset that is the copy of `dataset`: `target` itself, or one below it. */
  readonly copy: string;
  readonly target_retention: TargetRetention;
  /** Bytes a second. */
  readonly bandwidth_limit: number | null;
  readonly send_decrypted: boolean;
}

/** A pool that has held the copy. Disks that take turns under one name each have their own base on the source. */
export interface TargetPool {
  readonly guid: string;
  /** The tag of the source's holds, and the start of its bookmarks' names. */
  readonly hold: string;
  readonly last_seen: number;
}

export interface TargetSpace {
  /** Of the pool, or of a quota above the copy if that is fuller. */
  readonly used_percent: number;
  readonly available_bytes: number;
}

export interface Verification extends ScheduleStatus {
  /** Null again after a success. */
  readonly last_error: string | null;
  /** What the latest success proved. */
  readonly last_result: string | null;
}

export interface CopyStatus {
  /** The most recently seen first. */
  readonly target_pools?: readonly TargetPool[];
  readonly target_space?: TargetSpace | null;
  /** Stands for the source's newest snapshots as the latest run found them. */
  readonly source_digest?: string | null;
  /** Since when the source is known to have a snapshot that the copy lacks. */
  readonly behind_since?: number | null;
  readonly away_since?: number | null;
  readonly verification?: Verification | null;
}
