import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { CRONTAB_FORMATS, CrontabImport } from '../../../features/jobs/crontab/import.js';
import type { Remark } from '../../../features/jobs/crontab/parse.js';
import { toJobObject } from '../../../features/jobs/model.js';
import { MAX_NAME_LENGTH } from '../../../features/jobs/requests.js';
import type { JobSchedules, SchedulePatch } from '../../../features/jobs/schedules/schedules.js';
import { MISSED_RULES, OVERLAP_RULES, type ScheduleDraft } from '../../../features/jobs/schedules/types.js';
import { JOB_OUTCOMES } from '../../../features/jobs/types.js';
import { flagParam, intParam, label, timestamp } from '../fields.js';
import { modelRoutes } from '../model-routes.js';
import { type Route, route } from '../route.js';
import { jobSchema, optionFields, shownOptions, toOptions } from './job-schemas.js';

const DEFAULT_PREVIEW = 5;

const frequency = label().describe('Such as hourly, daily@02:30, a cron expression, @reboot or manual');

const fields = z.strictObject({
  name: label(MAX_NAME_LENGTH).describe('Also the name of its jobs'),
  commands: z.array(z.string()),
  frequency,
  enabled: z.boolean().default(true),
  overlap: z.enum(OVERLAP_RULES).default('skip').describe('When the last run is still going'),
  missed: z.enum(MISSED_RULES).default('run_once').describe('After downtime'),
  ...optionFields,
  env: z
    .record(z.string(), z.string().nullable())
    .nullish()
    .describe('Never shown. PATCH sets those that it names, and null removes one.'),
});

const schema = z.object({
  id: z.int(),
  machine_id: z.int(),
  name: z.string(),
  commands: z.array(z.string()),
  frequency: z.string(),
  enabled: z.boolean(),
  overlap: z.enum(OVERLAP_RULES),
  missed: z.enum(MISSED_RULES),
  ...shownOptions,
  state: z.enum(['idle', 'running', 'paused']),
  next_run: timestamp.nullable(),
  last_job_id: z.int().nullable().describe('The latest job that has finished'),
  last_run: timestamp.nullable(),
  last_outcome: z.enum(JOB_OUTCOMES).nullable(),
  last_exit_code: z.int().nullable(),
  last_duration: z.number().nullable(),
  last_success: timestamp.nullable(),
  last_skipped: timestamp.nullable().describe('A due time of the latest that were skipped'),
  last_error: z.string().nullable().describe('Why the latest run could not start a job'),
  failures: z.int().describe('Since the last success'),
});

const remarks = z.array(z.object({ line: z.int().nullable(), message: z.string() }));

const importResult = z
  .object({
    dry_run: z.boolean(),
    format: z.enum(CRONTAB_FORMATS),
    schedules: z.array(
      z.object({
        line: z.int(),
        id: z.int().nullable(),
        name: z.string(),
        frequency: z.string(),
        user: z.string().nullable(),
        command: z.string(),
        exists: z.boolean().describe('An earlier import has made it'),
      }),
    ),
    problems: remarks.describe('The lines that are left out'),
    notes: remarks.describe('What will differ from cron'),
  })
  .meta({ title: 'CrontabImport' });

type Fields = z.output<typeof fields>;

function toDraft({
  name,
  commands,
  frequency,
  enabled,
  overlap,
  missed,
  queue,
  env,
  stdin,
  ...options
}: Fields): ScheduleDraft {
  const variables = Object.entries(env ?? {}).map(([variable, value]) => {
    if (value === null) throw new Refusal('invalid', phrase`The variable ${quote(variable)} has no value`);
    return [variable, value] as const;
  });
  return {
    ...{ name, commands, frequency, enabled, overlap, missed },
    queue: queue ?? null,
    options: toOptions(options) ?? {},
    secrets: { env: Object.fromEntries(variables), stdin: stdin ?? undefined },
  };
}

function toPatch({
  user,
  cwd,
  timeout,
  nice,
  retries,
  retry_delay,
  ...rest
}: Partial<Fields>): SchedulePatch {
  const options = Object.entries({ user, cwd, timeout, nice, retries, retry_delay });
  return { ...rest, options: Object.fromEntries(options.filter(([, value]) => value !== undefined)) };
}

export function jobScheduleRoutes(schedules: JobSchedules): Route[] {
  return [
    ...modelRoutes({
      path: '/api/job_schedules/',
      type: 'JobSchedule',
      schema,
      fields,
      readLevel: 'audit',
      writeLevel: 'admin',
      createByPost: true,
      host: (id) => schedules.ownerOf(id),
      list: async () => [...schedules.list(), ...(await schedules.elsewhere())],
      get: (id) => schedules.find(id),
      create: (given) => schedules.create(toDraft(given)),
      update: (id, patch) => schedules.update(id, toPatch(patch)),
      remove: (id) => schedules.remove(id).then(() => true),
    }),
    route({
      method: 'POST',
      path: '/api/job_schedules/{id:int}/run',
      host: ({ params }) => schedules.ownerOf(params.id),
      level: 'admin',
      summary: 'Run a job schedule now, even a paused one',
      status: 201,
      response: jobSchema,
      refusals: ['conflict', 'tooMany'],
      handle: async ({ params, caller }) => toJobObject(await schedules.runNow(params.id, caller.username)),
    }),
    route({
      method: 'GET',
      path: '/api/job_schedules/next_runs',
      level: 'audit',
      summary: 'Show when a frequency falls due',
      query: z.object({ frequency, count: intParam(1, 20).optional() }),
      response: z.object({ timezone: z.string(), next_runs: z.array(timestamp) }),
      handle: async ({ query }) => ({
        timezone: schedules.timeZone,
        next_runs: await schedules.nextRuns(query.frequency, query.count ?? DEFAULT_PREVIEW),
      }),
    }),
    route({
      method: 'POST',
      path: '/api/job_schedules/import',
      level: 'admin',
      summary: 'Import a crontab, and name what cannot be carried over',
      query: z.object({ dry_run: flagParam }),
      body: z.strictObject({
        crontab: z.string().describe("The file's text"),
        format: z.enum(CRONTAB_FORMATS).optional().describe('A system crontab names a user in each line'),
        user: z.string().max(256).optional().describe("Whose crontab it is, if not the daemon's"),
        enabled: z.boolean().default(true),
      }),
      response: importResult,
      refusals: ['conflict', 'tooMany'],
      audit: {
        values: ({ body: { format, user, enabled } }, answer) => {
          const added = (answer as z.output<typeof importResult> | undefined)?.schedules.filter(
            ({ exists }) => !exists,
          );
          return { format, user, enabled, name: added?.map(({ name }) => name) };
        },
      },
      async handle({ query: { dry_run: dryRun }, body: { crontab: text, ...request }, locale }) {
        const result = await new CrontabImport(schedules, { ...request, text, dryRun }).run();
        const show = ({ line, text }: Remark): { line: number | null; message: string } => ({
          line,
          message: locale.text(text),
        });
        return {
          ...result,
          dry_run: dryRun,
          problems: result.problems.map(show),
          notes: result.notes.map(show),
        };
      },
    }),
  ];
}
