import type { Job, PersistentAlert } from './api-types.js';

export type { ImportReport, InventoryItem, InventoryPoint, Job } from './api-types.js';

export type Topic = 'dispatcher' | 'life-preserver' | 'system-state';

interface EventArgs {
  /** Absent on live output, on progress, on the first system state, and while the store is down. */
  readonly seq?: number;
  readonly [field: string]: unknown;
}

/** Output stands under each command's text, and its exit code under `return_codes/<command>`. */
export interface JobEventArgs extends EventArgs {
  readonly state: 'pending' | 'running' | 'finished';
  readonly process_id: string;
  /** The job's id under /api/jobs/. */
  readonly job_id: number;
  readonly cmd_list: readonly string[];
  readonly current_cmd?: string;
  readonly outcome?: JobOutcome;
  readonly exit_code?: number;
  /** Where live output lies in the job's log, in bytes. */
  readonly log_offset?: number;
  readonly log_end?: number;
}

export interface PreserverEventArgs extends EventArgs {
  readonly message: string;
  readonly priority: string;
  readonly class: string;
  readonly dataset?: string;
  readonly target?: string;
  readonly sent_bytes?: number;
  readonly total_bytes?: number;
}

export interface SystemStateArgs extends EventArgs {
  readonly hostname: string;
  readonly hostnamechanged?: 'true';
  readonly priority: string;
  readonly zpools: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

export type HostEvent =
  | { readonly topic: 'dispatcher'; readonly args: JobEventArgs }
  | { readonly topic: 'life-preserver'; readonly args: PreserverEventArgs }
  | { readonly topic: 'system-state'; readonly args: SystemStateArgs };

/** A message of the event bus. */
export type BusMessage = { readonly type: string; readonly seq?: number } & (
  | { readonly event: 'object'; readonly object: Record<string, unknown>; readonly new: boolean }
  | { readonly event: 'delete'; readonly id: number }
);

export type JobOutcome = NonNullable<Job['outcome']>;

export type Alert = PersistentAlert;

/** How /api lists a model. */
export type IdMap<Item> = Readonly<Record<string, Item>>;
