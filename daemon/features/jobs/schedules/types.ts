// Definitions and statuses are stored as they are, hence the snake_case. Times are seconds since 1970.
import type { ScheduleStatus } from '../../scheduling/types.js';
import type { JobOptions, JobOutcome, JobSecrets, ShownOptions } from '../types.js';

/** The `kind` of the jobs that schedules start. */
export const SCHEDULE_KIND = 'job_schedule';
/** The frequency of a schedule that runs once in each boot of the host. */
export const AT_REBOOT = '@reboot';

/** When a run falls due while the last is still going. `queue` lets one run wait, however many fall due. */
export const OVERLAP_RULES = ['skip', 'queue'] as const;
/** When runs fell due while no job could start. */
export const MISSED_RULES = ['run_once', 'skip'] as const;

export interface ScheduleDefinition {
  /** Also the name of its jobs. */
  readonly name: string;
  readonly commands: readonly string[];
  readonly frequency: string;
  readonly enabled: boolean;
  readonly overlap: (typeof OVERLAP_RULES)[number];
  readonly missed: (typeof MISSED_RULES)[number];
  readonly queue: string | null;
  readonly options: ShownOptions;
}

/** A schedule as an admin gives it. */
export interface ScheduleDraft extends Omit<ScheduleDefinition, 'options'> {
  readonly options: JobOptions;
  readonly secrets: JobSecrets;
}

export interface LastJob {
  readonly id: number;
  readonly outcome: JobOutcome;
  readonly exit_code: number | null;
  readonly started_at: number | null;
  readonly finished_at: number;
}

/** The stored `state` is always idle: while a job is active, that job is the record of the run. */
export interface JobScheduleStatus extends ScheduleStatus {
  /** The latest due time that started a job. */
  readonly last_due: number | null;
  readonly last_job: LastJob | null;
  readonly last_skipped: number | null;
  /** Why the latest run could not start a job. */
  readonly last_error: string | null;
  /** Since the last success. */
  readonly failures: number;
  /** The latest boot that needs no `@reboot` run any more. */
  readonly boot_id: string;
}

export interface JobSchedule {
  readonly id: number;
  definition: ScheduleDefinition;
  secrets: string | null;
  status: JobScheduleStatus;
}

/** The `metadata` of a schedule's job. */
export type RunMetadata = {
  readonly schedule_id: number;
  /** Null for a run by hand. */
  readonly due_at: number | null;
  /** Of an `@reboot` run. */
  readonly boot_id?: string;
};
