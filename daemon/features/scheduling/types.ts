// Statuses are stored and served as they are, hence the snake_case. Times are seconds since 1970.

export interface Timing {
  readonly frequency: string;
  readonly enabled: boolean;
}

export interface ScheduleStatus {
  /** A `stopped` task waits until someone runs or edits it. */
  readonly state: 'idle' | 'running' | 'stopped';
  readonly next_run: number | null;
  /** When the latest run began. */
  readonly last_run: number | null;
  readonly last_success: number | null;
  /** Since when it has been enabled at this frequency. */
  readonly scheduled_since: number;
}

/** Whatever runs by the clock. The scheduler knows a task by its identity, so a change replaces these fields. */
export interface Scheduled {
  readonly definition: Timing;
  readonly status: ScheduleStatus;
}

export interface ScheduledRun {
  readonly startedAt: number;
  /** The time that it is the run of, long past after downtime. Null for a run by hand, and for a resumed one. */
  readonly dueAt: number | null;
  /** It began before the daemon last started, and may have got any distance. */
  readonly resumed: boolean;
  readonly username: string;
  /** The task was deleted, or the daemon is stopping. */
  readonly signal: AbortSignal;
}

/** What a feature gives its scheduler. `Options` are what a run by hand may add. */
export interface TaskSource<Task extends Scheduled, Options = object> {
  /** The user name of the runs that the clock starts. */
  readonly username: string;
  all(): Iterable<Task>;
  nameOf(task: Task): string;
  /** Changes `task.status` before it returns, and never rejects. A run begins once this has resolved. */
  setStatus(task: Task, changes: Partial<ScheduleStatus>): Promise<void>;
  /** Does the work, and gives what becomes of the status, with a `state` other than `running`. Never rejects. */
  run(task: Task, run: ScheduledRun & Partial<Options>): Promise<Partial<Task['status']>>;
}
