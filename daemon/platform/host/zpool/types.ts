/** A pool's columns, each as `zpool list` shows it, with `-` for one that this ZFS lacks. */
export interface PoolColumns {
  readonly size: string;
  readonly alloc: string;
  readonly free: string;
  readonly frag: string;
  readonly expandsz: string;
  readonly dedup: string;
  readonly altroot: string;
  readonly capacity: string;
  readonly health: string;
}

/** One row of the `config:` table of `zpool status`. Rows keep their order, so `depth` gives the tree. */
export interface PoolDevice {
  readonly name: string;
  /** 0 for a top-level vdev, 1 for a disk in a mirror, and so on. */
  readonly depth: number;
  /** False for a group such as `mirror-0`. */
  readonly leaf: boolean;
  /** `data`, or the heading that it stands under: `logs`, `cache`, `spares`, `special` or `dedup`. */
  readonly role: string;
  /** ONLINE, DEGRADED, FAULTED, OFFLINE, UNAVAIL or REMOVED; AVAIL or INUSE for a spare. */
  readonly state: string;
  readonly read_errors: number;
  readonly write_errors: number;
  readonly checksum_errors: number;
  /** What follows the counts, such as `too many errors` or `(resilvering)`. */
  readonly note: string;
}

/** A scrub or resilver. */
export interface PoolScan {
  /** An `error_scrub` reads only the blocks that are known to be damaged. */
  readonly kind: 'scrub' | 'error_scrub' | 'resilver';
  readonly state: 'running' | 'paused' | 'finished' | 'canceled';
  /** While it runs. At most 100. */
  readonly percent_done: number | null;
  /** While it runs, once ZFS has an estimate. */
  readonly seconds_left: number | null;
  /** In seconds since 1970. */
  readonly started_at: number | null;
  readonly paused_at: number | null;
  readonly ended_at: number | null;
  /** What a scrub found damaged and wrote anew from a good copy. */
  readonly repaired_bytes: number;
  /** Blocks that had no good copy. */
  readonly errors: number;
  /** In the words of `zpool status`. */
  readonly text: string;
}

/** What `zpool status` says of one pool. */
export interface PoolStatus {
  /** The `status:` and `action:` paragraphs; empty for a pool with nothing to explain. */
  readonly explanation: string;
  readonly advice: string;
  /** The one that is under way, or else the last to end. */
  readonly scan: PoolScan | null;
  /** All that ZFS shows. Each sequential rebuild has a line beside that of the last scrub. */
  readonly scans: readonly PoolScan[];
  readonly devices: readonly PoolDevice[];
  /** Damaged files and metadata. At least 1 when ZFS reports errors without a count. */
  readonly data_errors: number;
}

/** What `zpool list` says of one pool. The numbers are null for a pool that cannot be opened. */
export interface PoolListing {
  readonly name: string;
  /** In capitals: ONLINE, DEGRADED, FAULTED, OFFLINE, UNAVAIL, REMOVED or SUSPENDED. */
  readonly health: string;
  /** Sizes have the three digits of precision that `zpool list` prints. */
  readonly size_bytes: number | null;
  readonly allocated_bytes: number | null;
  readonly free_bytes: number | null;
  readonly capacity_percent: number | null;
  readonly columns: PoolColumns;
}

export interface PoolReading extends PoolListing, PoolStatus {
  /** False when `zpool status` left the pool out. Its fields are then empty, or as they were last seen. */
  readonly has_status: boolean;
}
