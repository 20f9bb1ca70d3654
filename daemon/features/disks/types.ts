import type { SelfTestKind, SmartReport } from '../../platform/host/disks/smart-report.js';
import type { SmartTarget } from '../../platform/host/disks/types.js';

// These are stored and served as they are, hence the snake_case. Times are seconds since 1970.

/** A place that a disk, or a partition of it, has in a pool. */
export interface Membership {
  readonly pool: string;
  /** As `zpool status` names it. */
  readonly device: string;
  readonly role: string;
  readonly state: string;
  readonly size_bytes: number;
}

export const COUNTERS = ['reallocated', 'pending', 'media_errors'] as const;

export type Counter = (typeof COUNTERS)[number];

/** What is remembered of a disk, also after it has died or been pulled. Unknown texts are empty. */
export interface DiskRecord {
  /** From its model and serial number where it has them, and so the same under any device name. */
  readonly id: string;
  readonly model: string;
  readonly serial: string;
  readonly wwn: string;
  readonly size_bytes: number;
  readonly path: string;
  readonly stable_path: string;
  readonly slot: string;
  /** Null while the host sees it. */
  readonly missing_since: number | null;
  readonly pools: readonly Membership[];
  /** It was in a pool, which has let it go. */
  readonly is_retired: boolean;
  readonly target: SmartTarget;
  /** The last report, which may be old. */
  readonly smart: SmartReport | null;
  readonly smart_read_at: number | null;
  /** How the last attempt to read it went. */
  readonly smart_state: 'unread' | 'read' | 'asleep' | 'failed' | 'hung';
  readonly smart_error: string;
  readonly failed_reads: number;
  /** The counters that growth is measured from, and when one last grew. */
  readonly baseline: Readonly<Partial<Record<Counter, number>>>;
  readonly grown_at: number | null;
  /** A self-test that waits for the disk to wake, or for its turn. */
  readonly queued_self_test: SelfTestKind | null;
  /** Why the last self-test could not start. */
  readonly self_test_error: string;
}

export type DiskHealth = 'healthy' | 'warning' | 'failing' | 'unknown';

export interface DiskSettings {
  readonly WATCH_DISKS: boolean;
  readonly DISK_POLL_SECONDS: number;
  readonly DISK_ALERT_CELSIUS: number;
  readonly SMARTCTL_TIMEOUT_SECONDS: number;
  readonly SMARTCTL_DEVICES: readonly SmartTarget[];
}
