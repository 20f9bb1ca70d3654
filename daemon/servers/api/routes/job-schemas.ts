import { z } from 'zod';
import type { JobObject } from '../../../features/jobs/model.js';
import { MAX_RETRIES, MAX_TIMEOUT_SECONDS } from '../../../features/jobs/options.js';
import {
  JOB_OUTCOMES,
  JOB_STATES,
  type JobOptions,
  MAX_RETRY_DELAY_SECONDS,
} from '../../../features/jobs/types.js';
import { timestamp } from '../fields.js';

/** What a job and a schedule both take. Null means the default. */
export const optionFields = {
  user: z.string().max(256).nullish().describe('An account of the host, with its groups and home'),
  cwd: z.string().max(4096).nullish().describe('The folder to start in'),
  env: z.record(z.string(), z.string()).nullish().describe('Variables. Their values are never shown.'),
  stdin: z.string().nullish().describe('The standard input of each command. It is never shown.'),
  timeout: z.number().positive().max(MAX_TIMEOUT_SECONDS).nullish().describe('Seconds for the whole job'),
  nice: z.int().min(-20).max(19).nullish(),
  queue: z.string().nullish().describe('Jobs of one queue run one at a time, in order'),
  retries: z
    .int()
    .min(0)
    .max(MAX_RETRIES)
    .nullish()
    .describe('How often in all a failed command is run again'),
  retry_delay: z
    .number()
    .positive()
    .max(MAX_RETRY_DELAY_SECONDS)
    .nullish()
    .describe('Seconds before the first retry; each later one waits twice as long'),
};

/** What they both show. */
export const shownOptions = {
  user: z.string().nullable(),
  cwd: z.string().nullable(),
  env_names: z.array(z.string()),
  has_stdin: z.boolean(),
  timeout: z.number().nullable(),
  nice: z.int().nullable(),
  queue: z.string().nullable(),
  retries: z.int(),
  retry_delay: z.number(),
};

export function toOptions(fields: { readonly [Name in keyof JobOptions]?: JobOptions[Name] | null }):
  JobOptions | undefined {
  const given = Object.entries(fields).filter(([, value]) => value !== null && value !== undefined);
  return given.length === 0 ? undefined : Object.fromEntries(given);
}

export const jobSchema = z
  .object({
    id: z.int(),
    machine_id: z.int(),
    process_id: z.string(),
    commands: z.array(z.string()),
    username: z.string().describe('Who asked for it'),
    kind: z.string().nullable(),
    metadata: z.record(z.string(), z.unknown()),
    ...shownOptions,
    state: z.enum(JOB_STATES),
    outcome: z.enum(JOB_OUTCOMES).nullable(),
    exit_code: z.int().nullable(),
    return_codes: z.array(z.int()),
    retries_used: z.int(),
    killed_by: z.string().nullable(),
    processes_may_remain: z
      .boolean()
      .describe('It was killed or timed out, and the host cannot track all of its children'),
    log_size: z.int(),
    log_pruned: z.boolean(),
    created_at: timestamp,
    started_at: timestamp.nullable(),
    finished_at: timestamp.nullable(),
  })
  .meta({ id: 'Job' }) satisfies z.ZodType<JobObject>;
