import { hostname } from 'node:os';
import { z } from 'zod';
import { holdsLevel } from '../../../common/levels.js';
import type { Checks } from '../../../features/jobs/checks/checks.js';
import type { CheckObject } from '../../../features/jobs/checks/model.js';
import { CHECK_STATES, PING_PATH } from '../../../features/jobs/checks/types.js';
import { label, timestamp } from '../fields.js';
import { modelRoutes } from '../model-routes.js';
import { type RequestContext, type Route, route } from '../route.js';

const MAX_SECONDS = 400 * 86_400;
const DEFAULT_GRACE_SECONDS = 300;

const fields = z.strictObject({
  name: label(),
  period: z
    .int()
    .min(1)
    .max(MAX_SECONDS)
    .nullable()
    .default(null)
    .describe('Seconds from one ping to the next'),
  frequency: label()
    .nullable()
    .default(null)
    .describe('In place of a period: such as daily@02:30, or a cron expression'),
  grace: z
    .int()
    .min(0)
    .max(MAX_SECONDS)
    .default(DEFAULT_GRACE_SECONDS)
    .describe('Seconds that a ping may be late, and that work may take after /start'),
  enabled: z.boolean().default(true),
});

const schema = z.object({
  id: z.int(),
  machine_id: z.int(),
  name: z.string(),
  period: z.int().nullable(),
  frequency: z.string().nullable(),
  grace: z.int(),
  enabled: z.boolean(),
  ping_url: z
    .string()
    .nullable()
    .describe("Only admins get it. Neither the event bus nor another host's list has it"),
  state: z.enum([...CHECK_STATES, 'paused']),
  late_at: timestamp.nullable(),
  started_at: timestamp.nullable().describe('Of a /start that has not reported its end'),
  last_ping: timestamp.nullable(),
  last_success: timestamp.nullable(),
  last_duration: z.number().nullable(),
  last_exit_code: z.int().nullable(),
  last_output: z.string().describe("The end of the last ping's body"),
});

/** `publicUrl` may be empty. The address is then the one that the admin has used, or from another host this one's name. */
export function checkRoutes(checks: Checks, publicUrl: () => string, port: () => string): Route[] {
  const show = (check: CheckObject, { caller, request }: RequestContext): z.output<typeof schema> => {
    const token = holdsLevel(caller.level, 'admin') ? checks.tokenOf(check.id) : undefined;
    const host = /^[\w.:[\]-]+$/.exec(request.headers.host ?? '')?.[0] ?? `${hostname()}:${port()}`;
    const base = publicUrl().replace(/\/+$/, '') || `https://${host}`;
    return { ...check, ping_url: token === undefined ? null : `${base}${PING_PATH}/${token}` };
  };
  return [
    ...modelRoutes({
      path: '/api/checks/',
      type: 'Check',
      schema,
      fields,
      readLevel: 'audit',
      writeLevel: 'admin',
      createByPost: true,
      host: (id) => checks.ownerOf(id),
      isReadByOwner: true,
      list: async (context) => [
        ...checks.list().map((check) => show(check, context)),
        ...(await checks.elsewhere()).map((check) => ({ ...check, ping_url: null })),
      ],
      get: (id, context) => Promise.resolve(show(checks.get(id), context)),
      create: async (given, context) => show(await checks.create(given), context),
      update: async (id, patch, context) => show(await checks.update(id, patch), context),
      remove: (id) => checks.remove(id).then(() => true),
    }),
    route({
      method: 'POST',
      path: '/api/checks/{id:int}/new_url',
      host: ({ params }) => checks.ownerOf(params.id),
      level: 'admin',
      summary: 'Give a check a new ping URL; the old one stops working',
      response: schema,
      handle: async (input) => show(await checks.renewToken(input.params.id), input),
    }),
  ];
}
