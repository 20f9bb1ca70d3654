import type { Phrase } from '../../common/phrase.js';
import type { FileSystem } from '../../platform/host/file-systems.js';
import type { PoolDevice, PoolReading } from '../../platform/host/zpool/types.js';

export type { FileSystem };

/** How much of its `quota` or `refquota` a dataset uses, whichever it is closer to. */
export interface Quota {
  readonly dataset: string;
  readonly property: 'quota' | 'refquota';
  readonly limit_bytes: number;
  readonly used_percent: number;
}

export interface FinishedScrub {
  readonly ended_at: number;
  readonly repaired_bytes: number;
  readonly errors: number;
  /** In the words of `zpool status`. */
  readonly text: string;
}

export interface Resilver {
  /** When this daemon first saw it. */
  readonly noticed_at: number;
  /** Null while it runs. */
  readonly ended_at: number | null;
  /** Whether somebody's command started it. Null until the pool's history has been read. */
  readonly requested: boolean | null;
}

export interface Pool extends PoolReading {
  /** 9 not ONLINE, damaged data or no answer from `zpool`; 6 over 90% full; 3 in need of attention; else 0. */
  readonly priority: number;
  /** An admin has said that it may be absent. */
  readonly removable: boolean;
  readonly read_only: boolean;
  /** It has the `bootfs` property. */
  readonly bootable: boolean;
  /** What can still be written, after parity, reservations and the space that ZFS keeps back. */
  readonly available_bytes: number | null;
  /** Judged by `available_bytes`, and never less than `capacity_percent`. */
  readonly used_percent: number | null;
  /** The fullest 100. */
  readonly quotas: readonly Quota[];
  /** Why the space and properties of the pool could not be read, else empty. They are then as last seen. */
  readonly details_error: string;
  /** The last whole scrub that was seen. ZFS forgets it at the next scan of any kind. */
  readonly last_scrub: FinishedScrub | null;
  /** The end of the last whole scrub, or else the pool's creation. Null until that is known. */
  readonly unscrubbed_since: number | null;
  readonly last_resilver: Resilver | null;
}

/** A pool that this host has had, and does not have now. */
export interface MissingPool {
  readonly name: string;
  readonly removable: boolean;
  readonly last_health: string;
  readonly missing_since: number;
}

/** One reading of a host. It is stored and served as it is, hence the snake_case. */
export interface SystemState {
  /** Seconds since 1970. */
  readonly read_at: number;
  readonly hostname: string;
  /** The highest of the pools' priorities, and 9 while `zpool` does not answer or a pool is missing. */
  readonly priority: number;
  /** While `zpool` is `unresponsive`, `pools` holds its last answer. */
  readonly zfs: 'absent' | 'answering' | 'unresponsive';
  /** Why it is unresponsive, else empty. */
  readonly zfs_error: string;
  readonly pools: readonly Pool[];
  readonly missing_pools: readonly MissingPool[];
  readonly file_systems: readonly FileSystem[];
  /** Why some or all file systems could not be read, else empty. */
  readonly file_systems_error: string;
  /** Run-queue averages over 1, 5 and 15 minutes. */
  readonly load: readonly [number, number, number];
  readonly cpu_count: number;
  readonly cpu_percent: number;
  readonly memory: {
    readonly total_bytes: number;
    /** Without caches that the kernel gives back on demand. */
    readonly used_bytes: number;
    readonly swap_total_bytes: number;
    readonly swap_used_bytes: number;
  };
  readonly uptime_seconds: number;
}

/** This host's state, for the features that show or act on it. */
export interface SystemStateSource {
  /** The latest reading; undefined in the moment between the start and the first one. */
  current(): SystemState | undefined;
  /** Reads the host anew, as after a change to a pool. */
  refresh(): Promise<SystemState>;
  /** Called after every reading, in order. */
  onReading(listener: (state: SystemState) => void): void;
}

/** The `MachineState` model: the last stored reading of any machine on the database. `id` is the machine's. */
export interface MachineState extends SystemState {
  readonly id: number;
}

/** What the alerts of a pool say of its disks. */
export interface RepairAdvisor {
  /** Which disk in the rack a device is, where that is known. */
  identify(pool: Pool, device: PoolDevice): Phrase | undefined;
  /** How to replace the failed disk of each pool that has one, by the pool's name. Never rejects, and never waits long. */
  advise(pools: readonly Pool[]): Promise<ReadonlyMap<string, readonly Phrase[]>>;
}
