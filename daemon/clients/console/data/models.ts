import type { Level } from '../../../common/levels.js';
import type { Alert, InventoryItem, InventoryPoint, Job as ListedJob } from '../../library/messages.js';
import type { MachineState } from '../../../features/health/types.js';

// What /api answers, as far as the console reads it. Times are seconds since 1970.

export type { Alert, InventoryItem, InventoryPoint, MachineState };

export interface Job extends ListedJob {
  readonly return_codes: readonly number[];
  readonly killed_by: string | null;
  readonly metadata: { readonly dataset?: string };
}

export interface Machine {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly archived: boolean;
  readonly online: boolean | null;
  readonly silent_since: number | null;
}

export const RETENTION_RULES = ['last', 'hourly', 'daily', 'weekly', 'monthly', 'yearly'] as const;

export type Retention = Readonly<Partial<Record<(typeof RETENTION_RULES)[number], number>>>;

export interface Task {
  readonly id: number;
  readonly machine_id: number;
  readonly frequency: string;
  readonly enabled: boolean;
  readonly state: 'idle' | 'running' | 'stopped';
  readonly next_run: number | null;
  readonly last_success: number | null;
  readonly last_error: string | null;
}

export interface DatasetTask extends Task {
  readonly dataset: string;
  readonly recursive: boolean | null;
  readonly exclude: readonly string[];
}

export interface SnapshotSchedule extends DatasetTask {
  readonly retention: Retention;
}

export interface ScrubSchedule extends Task {
  readonly pool: string;
}

export interface ReplicationTask extends DatasetTask {
  readonly target: string;
  readonly copy: string;
  readonly host: string | null;
  readonly port: number | null;
  readonly user: string | null;
  readonly fingerprint: string | null;
  readonly target_retention: 'all' | 'source' | Retention;
  readonly bandwidth_limit: number | null;
  readonly send_decrypted: boolean;
  readonly process_id: string;
  readonly progress: {
    readonly snapshot: string;
    readonly sent_bytes: number;
    readonly total_bytes: number;
    readonly percent: number;
  } | null;
}

export interface Dataset {
  readonly name: string;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_by_snapshots_bytes: number;
  readonly is_copy: boolean;
}

export interface User {
  readonly id: number;
  readonly username: string;
  readonly access_level: Level;
}

/** The models of which the page keeps a whole copy, by their type on the event bus. */
export interface Models {
  InventoryItem: InventoryItem;
  InventoryPoint: InventoryPoint;
  Machine: Machine;
  MachineState: MachineState;
  PersistentAlert: Alert;
  ReplicationTask: ReplicationTask;
  ScrubSchedule: ScrubSchedule;
  SnapshotSchedule: SnapshotSchedule;
  User: User;
}

export const MODEL_PATHS: Readonly<Record<keyof Models, string>> = {
  InventoryItem: '/api/inventory_items/',
  InventoryPoint: '/api/inventory/',
  Machine: '/api/machines/',
  MachineState: '/api/machine_states/',
  PersistentAlert: '/api/alerts/',
  ReplicationTask: '/api/replication_tasks/',
  ScrubSchedule: '/api/scrub_schedules/',
  SnapshotSchedule: '/api/snapshot_schedules/',
  User: '/api/users/',
};
