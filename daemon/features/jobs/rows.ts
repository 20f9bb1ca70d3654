import type { TransactionSql } from 'postgres';
import { logSizeOf } from './model.js';
import { RUNNER_VERSION } from './protocol.js';
import type { CheckedRequest } from './requests.js';
import type { Job, JobMetadata, JobOutcome, JobState, ShownOptions, Step } from './types.js';

/** A job with what only the dispatcher needs of it. */
export interface StoredJob {
  readonly job: Job;
  readonly environment: Readonly<Record<string, string>>;
  /** Encrypted. */
  readonly secrets: string | null;
  readonly spoolId: string;
  readonly bootId: string | null;
  readonly runnerVersion: number;
}

export interface JobRow {
  id: number;
  id_in_spool: number | null;
  machine_id: number;
  process_id: string;
  commands: string[];
  environment: Record<string, string>;
  username: string;
  queue: string | null;
  kind: string | null;
  metadata: JobMetadata;
  options: ShownOptions;
  secrets: string | null;
  runner_version: number;
  state: JobState;
  outcome: JobOutcome | null;
  steps: Step[];
  killed_by: string | null;
  log_pruned: boolean;
  spool_id: string;
  boot_id: string | null;
  created_at: Date;
  started_at: Date | null;
  finished_at: Date | null;
}

export function fromRow(row: JobRow): StoredJob {
  const job: Job = {
    id: row.id,
    ...(row.id_in_spool && { idInSpool: row.id_in_spool }),
    machineId: row.machine_id,
    processId: row.process_id,
    commands: row.commands,
    username: row.username,
    queue: row.queue,
    kind: row.kind,
    metadata: row.metadata,
    options: row.options,
    state: row.state,
    outcome: row.outcome,
    steps: row.steps,
    killedBy: row.killed_by,
    logPruned: row.log_pruned,
    createdAt: row.created_at.getTime(),
    startedAt: row.started_at?.getTime() ?? null,
    finishedAt: row.finished_at?.getTime() ?? null,
  };
  const { environment, secrets } = row;
  return {
    job,
    environment,
    secrets,
    spoolId: row.spool_id,
    bootId: row.boot_id,
    runnerVersion: row.runner_version,
  };
}

/** The jobs come back in the order of the requests, with rising ids. */
export async function insertJobs(
  sql: TransactionSql,
  { machineId, spoolId }: { machineId: number; spoolId: string },
  requests: readonly CheckedRequest[],
): Promise<StoredJob[]> {
  const rows = await sql<JobRow[]>`
    insert into jobs (machine_id, spool_id, created_at, process_id, commands, username, queue, kind,
      metadata, environment, options, secrets, runner_version)
    select ${machineId}, ${spoolId}, ${new Date()}, "processId", commands, username, queue, kind,
      coalesce(metadata, '{}'), coalesce(environment, '{}'), options, secrets, ${RUNNER_VERSION}
    from json_to_recordset(${JSON.stringify(requests)}::text::json) as request (
      "processId" text, commands text[], username text, queue text, kind text, metadata jsonb, environment jsonb,
      options jsonb, secrets text)
    returning *`;
  return rows.map(fromRow);
}

function timestamp(milliseconds: number | null): Date | null {
  return milliseconds === null ? null : new Date(milliseconds);
}

/** Fails unless each row is still in the state that we knew, so that no job starts or finishes twice. */
export async function updateJobs(
  sql: TransactionSql,
  changes: readonly { readonly from: JobState; readonly stored: StoredJob }[],
): Promise<void> {
  const values = changes.map(({ from, stored: { job, bootId, runnerVersion } }) => ({
    id: job.id,
    was: from,
    state: job.state,
    outcome: job.outcome,
    steps: job.steps,
    killed_by: job.killedBy,
    log_size: logSizeOf(job),
    boot_id: bootId,
    runner_version: runnerVersion,
    started_at: timestamp(job.startedAt),
    finished_at: timestamp(job.finishedAt),
  }));
  const ids = changes.map(({ stored }) => stored.job.id);
  // The list of ids keeps the planner on the primary key.
  const { count } = await sql`
    update jobs set state = new.state, outcome = new.outcome, steps = new.steps, killed_by = new.killed_by,
      log_size = new.log_size, boot_id = new.boot_id, runner_version = new.runner_version,
      started_at = new.started_at, finished_at = new.finished_at
    from json_to_recordset(${JSON.stringify(values)}::text::json) as new (
      id bigint, was text, state text, outcome text, steps jsonb, killed_by text,
      log_size bigint, boot_id text, runner_version smallint, started_at timestamptz, finished_at timestamptz)
    where jobs.id = any(${ids}::bigint[]) and jobs.id = new.id and jobs.state = new.was`;
  if (count !== changes.length) throw new Error('Something else has changed the jobs of this host');
}

/** This host's active jobs, and those among `known` that no longer are. */
export async function loadJobs(
  sql: TransactionSql,
  machineId: number,
  known: readonly number[],
): Promise<StoredJob[]> {
  const rows = await sql<JobRow[]>`
    select * from jobs where machine_id = ${machineId} and state <> 'finished'
    union all
    select * from jobs where id = any(${known}::bigint[]) and state = 'finished'
    order by id`;
  return rows.map(fromRow);
}
