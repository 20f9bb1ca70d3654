import type { Model } from '../../platform/store/journal/types.js';
import {
  DEFAULT_RETRY_DELAY_SECONDS,
  type Job,
  type JobMetadata,
  type JobOutcome,
  type JobState,
  type ShownOptions,
} from './types.js';

export const JOB_MODEL: Model = { type: 'Job', level: 'audit' };

export interface OptionsObject {
  user: string | null;
  cwd: string | null;
  env_names: readonly string[];
  has_stdin: boolean;
  timeout: number | null;
  nice: number | null;
  retries: number;
  retry_delay: number;
}

/** A job as the event bus and the API give it. Times are UNIX seconds. */
export interface JobObject extends OptionsObject {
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
  retries_used: number;
  killed_by: string | null;
  processes_may_remain: boolean;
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

/** It was cut short, and nothing proves that each of its processes has ended. */
export function mayHaveLeftProcesses({ outcome, steps }: Job): boolean {
  const last = steps.at(-1);
  return (outcome === 'killed' || outcome === 'timed_out') && last !== undefined && !last.allEnded;
}

export function toOptionsObject(options: ShownOptions): OptionsObject {
  return {
    user: options.user ?? null,
    cwd: options.cwd ?? null,
    env_names: options.env_names ?? [],
    has_stdin: options.has_stdin ?? false,
    timeout: options.timeout ?? null,
    nice: options.nice ?? null,
    retries: options.retries ?? 0,
    retry_delay: options.retry_delay ?? DEFAULT_RETRY_DELAY_SECONDS,
  };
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
    ...toOptionsObject(job.options),
    state: job.state,
    outcome: job.outcome,
    exit_code: exitCodeOf(job) ?? null,
    return_codes: job.steps.flatMap((step) => step.exitCode ?? []),
    retries_used: job.steps.reduce((sum, step) => sum + (step.retries ?? 0), 0),
    killed_by: job.killedBy,
    processes_may_remain: mayHaveLeftProcesses(job),
    log_size: logSizeOf(job),
    log_pruned: job.logPruned,
    created_at: job.createdAt / 1000,
    started_at: job.startedAt === null ? null : job.startedAt / 1000,
    finished_at: job.finishedAt === null ? null : job.finishedAt / 1000,
  };
}
