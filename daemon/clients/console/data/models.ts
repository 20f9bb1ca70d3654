import type { ReplicationTask, ScrubSchedule, SnapshotSchedule } from '../../library/api-types.js';
import type { IdMap } from '../../library/messages.js';
import type { ReplyOf } from '../../library/operations.js';

export type * from '../../library/api-types.js';
export type { Alert } from '../../library/messages.js';

export type Retention = SnapshotSchedule['retention'];

export const RETENTION_RULES = [
  'last',
  'hourly',
  'daily',
  'weekly',
  'monthly',
  'yearly',
] as const satisfies readonly (keyof Retention)[];

export type DatasetTask = SnapshotSchedule | ReplicationTask;

export type Task = DatasetTask | ScrubSchedule;

/** The models of which the page keeps a whole copy, by their type on the event bus. */
export const MODEL_PATHS = {
  InventoryItem: '/api/inventory_items/',
  InventoryPoint: '/api/inventory/',
  Machine: '/api/machines/',
  MachineState: '/api/machine_states/',
  PersistentAlert: '/api/alerts/',
  ReplicationTask: '/api/replication_tasks/',
  ScrubSchedule: '/api/scrub_schedules/',
  SnapshotSchedule: '/api/snapshot_schedules/',
  User: '/api/users/',
} as const;

type Listed<Path extends string> = ReplyOf<'GET', Path> extends IdMap<infer Model> ? Model : never;

export type Models = { [Type in keyof typeof MODEL_PATHS]: Listed<(typeof MODEL_PATHS)[Type]> };
