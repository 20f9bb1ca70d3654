import type { PoolReading } from '../../platform/host/zpool/types.js';

export interface Pool extends PoolReading {
  /** 9 not ONLINE, data errors or no answer from `zpool`; 6 over 90% full; 3 device errors; else 0. */
  readonly priority: number;
}

export interface FileSystem {
  readonly mount: string;
  readonly device: string;
  readonly type: string;
  readonly size_bytes: number;
  readonly used_bytes: number;
  readonly available_bytes: number;
  /** As `df` counts it: of the space that an ordinary user can reach. */
  readonly used_percent: number;
}

/** One reading of a host. It is stored and served as it is, hence the snake_case. */
export interface SystemState {
  /** Seconds since 1970. */
  readonly read_at: number;
  readonly hostname: string;
  /** The highest of the pools' priorities, and 9 while `zpool` does not answer. */
  readonly priority: number;
  /** While `zpool` is `unresponsive`, `pools` holds its last answer. */
  readonly zfs: 'absent' | 'answering' | 'unresponsive';
  /** Why it is unresponsive, else empty. */
  readonly zfs_error: string;
  readonly pools: readonly Pool[];
  readonly file_systems: readonly FileSystem[];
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

/** So many of one kind of disk lie at one inventory point. */
export interface SpareDisk {
  readonly point: string;
  readonly item: string;
  readonly quantity: number;
}

/** How the alert for a failed disk learns where spares are. */
export interface SpareDiskHook {
  /** `find` is asked at each reading while a disk is failed, so a change of stock shows by itself. */
  useSpareDisks(find: () => Promise<readonly SpareDisk[]>): void;
}
