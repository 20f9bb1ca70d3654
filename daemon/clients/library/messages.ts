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

export type JobOutcome = 'succeeded' | 'failed' | 'killed' | 'interrupted';

/** A job as /api/jobs/ gives it. Times are seconds since 1970. */
export interface Job {
  readonly id: number;
  readonly machine_id: number;
  readonly process_id: string;
  readonly commands: readonly string[];
  readonly username: string;
  readonly queue: string | null;
  readonly kind: string | null;
  readonly state: 'pending' | 'running' | 'finished';
  readonly outcome: JobOutcome | null;
  readonly exit_code: number | null;
  readonly log_size: number;
  readonly created_at: number;
  readonly started_at: number | null;
  readonly finished_at: number | null;
}

export interface Alert {
  readonly id: number;
  readonly key: string;
  readonly severity: 'INFO' | 'REPORT' | 'WARNING' | 'PROBLEM';
  readonly message: string;
  /** Sanitized HTML. */
  readonly details: string;
  /** Button labels, each with an action or a URL. */
  readonly actions: Readonly<Record<string, string>>;
  readonly data: Readonly<Record<string, unknown>>;
  readonly machine_id: number | null;
  readonly timestamp: number;
  readonly last_seen: number;
  readonly times_seen: number;
  readonly ttl: number | null;
}

/** How /api lists a model. */
export type IdMap<Item> = Readonly<Record<string, Item>>;

export interface InventoryPoint {
  readonly id: number;
  readonly name: string;
  /** Quantities by item id. */
  readonly items: IdMap<number>;
}

export interface InventoryItem {
  readonly id: number;
  readonly name: string;
  readonly part_number: string;
  readonly brand: string;
  readonly type: string;
  readonly notes: string;
  readonly price: number | null;
  readonly min_on_hand_qty: number;
}

/** The answer to an inventory import. */
export interface ImportReport {
  readonly not_matched: readonly {
    readonly row: number;
    readonly values: {
      readonly name: string;
      readonly part_number: string;
      readonly quantity: number | null;
    };
    readonly code: string;
    readonly reason: string;
  }[];
  /** Only in a dry run. `item_id` is null for an item that would be made. */
  readonly changes?: readonly {
    readonly row: number;
    readonly item_id: number | null;
    readonly name: string;
    readonly part_number: string;
    readonly from: number | null;
    readonly to: number;
  }[];
}
