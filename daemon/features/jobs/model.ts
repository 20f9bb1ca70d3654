import type { Model } from '../../platform/store/journal/types.js';
import type { Job, JobMetadata, JobOutcome, JobState } from './types.js';

export const JOB_MODEL: Model = { type: 'Job', level: 'audit' };

/** A job as the event bus and the API give it. Times are UNIX seconds. */
export interface JobObject {
  id: number;
  machine_id: number;
  process_id: string;
  commands: readonly string[];
  username: string;
  queue: string | null;
  kind: string | null;
  metadata: JobMetadata;
  state: JobState;
  outcome: JobOutcome | null;
  exit_code: number | null;
  return_codes: number[];
  killed_by: string | null;
  log_size: number;
  log_pruned: boolean;
  created_at: number;
  started_at: number | null;
  finished_at: number | null;
}

/** Of a running job: up to the start of its current command. */
export function logSizeOf({ steps }: Job): number {
  const last = steps.at(-1);
  return last?.logEnd ?? last?.logStart ?? 0;
}

/** That of the last command that ran, once it has ended. */
export function exitCodeOf({ steps }: Job): number | undefined {
  return steps.at(-1)?.exitCode;
}

export function toJobObject(job: Job): JobObject {
  return {
    id: job.id,
    machine_id: job.machineId,
    process_id: job.processId,
    commands: job.commands,
    username: job.username,
    queue: job.queue,
    kind: job.kind,
    metadata: job.metadata,
    state: job.state,
    outcome: job.outcome,
    exit_code: exitCodeOf(job) ?? null,
    return_codes: job.steps.flatMap((step) => step.exitCode ?? []),
    killed_by: job.killedBy,
    log_size: logSizeOf(job),
    log_pruned: job.logPruned,
    created_at: job.createdAt / 1000,
    started_at: job.startedAt === null ? null : job.startedAt / 1000,
    finished_at: job.finishedAt === null ? null : job.finishedAt / 1000,
  };
}
