import type { Store } from '../../platform/store/store.js';
import { fromRow, type JobRow, type StoredJob } from './rows.js';
import type { Job, JobOutcome, JobState } from './types.js';

/** A thousand jobs with the longest commands would be 128 MiB. */
const MAX_PAGE_BYTES = 1024 * 1024;

export interface JobFilter {
  /** Only jobs with a lower id. */
  readonly before?: number;
  readonly state?: JobState;
  readonly outcome?: JobOutcome;
  readonly machineId?: number;
  readonly processId?: string;
  readonly scheduleId?: number;
  /** Part of the name, of a command or of the user's name, in any case. */
  readonly search?: string;
  readonly since?: Date;
  readonly until?: Date;
}

/** Reads the jobs of every host on the database. */
export class JobHistory {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async get(id: number): Promise<StoredJob | undefined> {
    const [row] = await this.#store.sql<JobRow[]>`select * from jobs where id = ${id}`;
    return row && fromRow(row);
  }

  /** Newest first. Pages follow by id, so a late one is as quick as the first and new jobs shift nothing. */
  async page(filter: JobFilter, limit: number): Promise<{ jobs: Job[]; next: number | null }> {
    const { sql } = this.#store;
    const { before, state, outcome, machineId, processId, scheduleId, search, since, until } = filter;
    const pattern = `%${search?.replace(/[\\%_]/g, '\\$&')}%`;
    const all = sql``;
    // The constant conditions let a prepared plan use the partial indexes.
    const matching = sql`
      select id, machine_id, process_id, commands, username, queue, kind, metadata, options, state, outcome, steps,
        killed_by, log_pruned, created_at, started_at, finished_at
      from jobs where true
      ${before === undefined ? all : sql`and id < ${before}`}
      ${state === undefined ? all : sql`and state = ${state}`}
      ${state === undefined || state === 'finished' ? all : sql`and state <> 'finished'`}
      ${outcome === undefined ? all : sql`and outcome = ${outcome}`}
      ${outcome === undefined || outcome === 'succeeded' ? all : sql`and outcome <> 'succeeded'`}
      ${machineId === undefined ? all : sql`and machine_id = ${machineId}`}
      ${processId === undefined ? all : sql`and process_id = ${processId}`}
      ${scheduleId === undefined ? all : sql`and kind = 'job_schedule' and metadata ->> 'schedule_id' = ${String(scheduleId)}`}
      ${since === undefined ? all : sql`and created_at >= ${since}`}
      ${until === undefined ? all : sql`and created_at < ${until}`}
      ${!search ? all : sql`and concat_ws(e'\n', process_id, username, array_to_string(commands, e'\n')) ilike ${pattern}`}
      order by id desc limit ${limit + 1}`;
    const rows = await sql<(JobRow & { found: number })[]>`
      select * from (
        select *, count(*) over () as found, sum(octet_length(array_to_string(commands, '')) + octet_length(coalesce(options ->> 'env_names', '')))
          over (order by id desc rows unbounded preceding) as bytes
        from (${matching}) as matching
      ) as measured
      where bytes <= ${MAX_PAGE_BYTES}::int order by id desc`;
    const jobs = rows.slice(0, limit).map((row) => fromRow(row).job);
    const hasMore = (rows[0]?.found ?? 0) > jobs.length;
    return { jobs, next: hasMore ? (jobs.at(-1)?.id ?? null) : null };
  }
}
