import type { ScheduledRun, ScheduleStatus } from '../scheduling/types.js';
import type { SnapshotOptions } from './options.js';
import type { CopyStatus, ReplicationFields } from './replication-types.js';
import type { Retention } from './retention.js';

// Definitions and statuses are stored and served as they are, hence the snake_case. Times are seconds since 1970.

interface CommonDefinition {
  /** The pool, for a scrub. */
  readonly dataset: string;
  readonly frequency: string;
  readonly enabled: boolean;
}

export interface Selection {
  readonly dataset: string;
  /** Null follows the Life Preserver setting. */
  readonly recursive: boolean | null;
  /** Names, patterns and `property=value`. See `Exclusions`. */
  readonly exclude: readonly string[];
}

export interface SnapshotDefinition extends CommonDefinition, Selection, Partial<SnapshotOptions> {
  readonly retention: Retention;
}

export type ScrubDefinition = CommonDefinition;

export interface ReplicationDefinition extends CommonDefinition, Selection, ReplicationFields {}

export interface Definitions {
  snapshot: SnapshotDefinition;
  scrub: ScrubDefinition;
  replication: ReplicationDefinition;
}

export type TaskKind = keyof Definitions;

/** Why a dataset on the target cannot take the next snapshot without losing something. */
export interface Conflict {
  readonly dataset: string;
  /** `diverged` has snapshots or changes of its own; `unrelated` has no snapshot in common with the source. */
  readonly reason: 'diverged' | 'unrelated';
  /** The first few of the snapshots that rolling it back would destroy, and how many there are. */
  readonly snapshots: readonly string[];
  readonly snapshot_count: number;
  /** Of its newest snapshot. A repair applies only while the target is as the admin saw it. */
  readonly newest_guid: string | null;
}

/** What only a person can resolve. */
export type Obstacle =
  | { readonly reason: 'conflict'; readonly conflicts: readonly Conflict[] }
  | { readonly reason: 'host_key' | 'encryption' };

export const REPAIRS = ['roll_back', 'set_aside'] as const;

export type Repair = (typeof REPAIRS)[number];

export interface TaskStatus extends ScheduleStatus, CopyStatus {
  /** Null again after a success. */
  readonly last_error: string | null;
  /** Failed runs in a row. */
  readonly failures: number;
  /** Why it is `stopped`, or why some of its datasets are left behind. */
  readonly obstacle: Obstacle | null;
  /** The newest snapshot that it made or delivered, and when that was taken. */
  readonly last_snapshot: string | null;
  readonly last_snapshot_at: number | null;
}

export interface TaskOf<Kind extends TaskKind> {
  readonly id: number;
  readonly machineId: number;
  readonly kind: Kind;
  /** Marks its snapshots, holds and copies. Random, since another database would give out the same ids. */
  readonly tag: string;
  definition: Definitions[Kind];
  status: TaskStatus;
}

export type Task = { [Kind in TaskKind]: TaskOf<Kind> }[TaskKind];
export type SnapshotSchedule = TaskOf<'snapshot'>;
export type ScrubSchedule = TaskOf<'scrub'>;
export type ReplicationTask = TaskOf<'replication'>;

export interface Progress {
  readonly snapshot: string;
  readonly sent: number;
  /** An estimate. */
  readonly total: number;
}

/** One run of a task, as its worker sees it. */
export interface Run extends ScheduledRun {
  readonly repair?: { readonly action: Repair; readonly conflicts: readonly Conflict[] };
}

export type Outcome = { readonly status?: CopyStatus } & (
  | {
      readonly ok: true;
      readonly message: string;
      readonly snapshot?: { readonly name: string; readonly created: number };
      /** The work itself is done, so this is no reason to do it again. */
      readonly pruneError?: string;
      /** Further things to tell, such as what was pruned. */
      readonly notes?: readonly string[];
    }
  | {
      readonly ok: false;
      readonly error: string;
      readonly retry: boolean;
      readonly obstacle?: Obstacle;
      /** The obstacle does not stop the task, which has other datasets or other disks to serve. */
      readonly goesOn?: boolean;
      /** A removable target is not there. That is no failure. */
      readonly isAway?: boolean;
      /** These two tell of the datasets that did get through. */
      readonly snapshot?: { readonly name: string; readonly created: number };
      readonly notes?: readonly string[];
    }
);

/** Does the work of one kind of task. What it throws is a failure that is worth another try. */
export type Worker<Kind extends TaskKind> = (task: TaskOf<Kind>, run: Run) => Promise<Outcome>;
