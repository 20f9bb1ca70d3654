import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { dayRange } from '../../../common/local-time.js';
import { phrase } from '../../../common/phrase.js';
import type { JobControl } from '../../../features/jobs/control.js';
import type { JobHistory } from '../../../features/jobs/history.js';
import { nameAfter } from '../../../features/jobs/job-name.js';
import { toJobObject } from '../../../features/jobs/model.js';
import { submitOne } from '../../../features/jobs/submit-one.js';
import { type Dispatcher, JOB_OUTCOMES, JOB_STATES } from '../../../features/jobs/types.js';
import { parseByteRange } from '../byte-range.js';
import { date, intParam } from '../fields.js';
import { RawReply, type Route, route } from '../route.js';
import { jobSchema, optionFields, toOptions } from './job-schemas.js';

const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 1000;
const MAX_WAIT_SECONDS = 30;

const pageQuery = z.object({
  limit: intParam(1, MAX_PAGE_SIZE).optional(),
  before: intParam().optional().describe('The `next` of the page before'),
  state: z.enum(JOB_STATES).optional(),
  outcome: z.enum(JOB_OUTCOMES).optional(),
  machine_id: intParam().optional(),
  process_id: z.string().optional(),
  schedule_id: intParam().optional().describe('The jobs of this job schedule'),
  search: z.string().max(200).optional().describe('Part of the name, of a command or of the user name'),
  from: date.optional().describe('Submitted on this day or later'),
  to: date.optional().describe('Submitted on this day or earlier'),
});

async function sendLog(control: JobControl, id: number, rangeHeader?: string): Promise<RawReply> {
  const { size, file } = await control.openLog(id);
  const range = parseByteRange(rangeHeader, size);
  if (range === 'unsatisfiable' || size === 0) await file?.close();
  if (range === 'unsatisfiable') {
    throw new Refusal('outOfRange', phrase`The log is only ${size} bytes long`, { extra: { size } });
  }
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    'x-content-type-options': 'nosniff',
    'accept-ranges': 'bytes',
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
  };
  const body = size === 0 ? '' : file?.createReadStream(range ?? { start: 0, end: size - 1 });
  return new RawReply({ status: range ? 206 : 200, headers, body });
}

export function jobRoutes(dispatcher: Dispatcher, history: JobHistory, control: JobControl): Route[] {
  const owner = async ({ params }: { params: { id: number } }): Promise<number | undefined> =>
    (await history.get(params.id))?.job.machineId;
  return [
    route({
      method: 'GET',
      path: '/api/jobs/',
      host: 'fleet',
      level: 'audit',
      summary: 'List jobs, newest first',
      query: pageQuery,
      response: z.object({ jobs: z.array(jobSchema), next: z.int().nullable() }),
      async handle({
        query: { limit = DEFAULT_PAGE_SIZE, machine_id, process_id, schedule_id, from, to, ...rest },
        locale,
      }) {
        const since = from === undefined ? undefined : dayRange(from, locale.timeZone).start;
        const until = to === undefined ? undefined : dayRange(to, locale.timeZone).end;
        const filter = {
          ...rest,
          machineId: machine_id,
          processId: process_id,
          scheduleId: schedule_id,
          since,
          until,
        };
        const { jobs, next } = await history.page(filter, limit);
        return { jobs: jobs.map(toJobObject), next };
      },
    }),
    route({
      method: 'POST',
      path: '/api/jobs/',
      level: 'admin',
      summary: 'Start a job',
      body: z.strictObject({
        commands: z.array(z.string()),
        process_id: z.string().optional(),
        ...optionFields,
      }),
      status: 201,
      response: jobSchema,
      refusals: ['conflict', 'tooMany'],
      async handle({
        body: { commands, process_id: processId = nameAfter(commands[0]), queue, env, stdin, ...options },
        caller: { username },
      }) {
        const secrets = { env: env ?? undefined, stdin: stdin ?? undefined };
        const request = { processId, commands, username, queue: queue ?? undefined, secrets };
        return toJobObject(await submitOne(dispatcher, { ...request, options: toOptions(options) }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/jobs/{id:int}',
      host: 'fleet',
      level: 'audit',
      summary: 'Get a job',
      response: jobSchema,
      handle: async ({ params }) => toJobObject((await control.get(params.id)).job),
    }),
    route({
      method: 'GET',
      path: '/api/jobs/{id:int}/log',
      host: owner,
      level: 'audit',
      summary: "Read a job's output so far, or a Range of it",
      query: z.object({
        wait: intParam(0, MAX_WAIT_SECONDS)
          .optional()
          .describe('Seconds to wait for the first byte that is asked for, or the end of the job'),
      }),
      produces: ['text/plain'],
      otherStatuses: [206],
      refusals: ['conflict', 'gone', 'outOfRange'],
      async handle({ params, query: { wait }, request: { headers, peer } }) {
        const offset = Number(/^bytes=(\d+)-/i.exec(headers.range ?? '')?.[1] ?? 0);
        if (wait) await control.waitForOutput(params.id, offset, wait, () => peer.isConnected());
        return sendLog(control, params.id, headers.range);
      },
    }),
    route({
      method: 'POST',
      path: '/api/jobs/{id:int}/kill',
      host: owner,
      level: 'admin',
      summary: 'End a running job or cancel a queued one',
      response: jobSchema,
      refusals: ['conflict'],
      handle: async ({ params, caller }) => toJobObject(await control.kill(params.id, caller.username)),
    }),
    route({
      method: 'POST',
      path: '/api/jobs/{id:int}/retry',
      host: owner,
      level: 'admin',
      summary: 'Run the same commands as a new job',
      status: 201,
      response: jobSchema,
      refusals: ['conflict', 'tooMany'],
      handle: async ({ params, caller }) => toJobObject(await control.retry(params.id, caller.username)),
    }),
  ];
}
