import { z } from 'zod';
import { MAX_SILENCE_DAYS, SILENCE_MODEL, type Silences } from '../../../features/alerts/silences.js';
import { idMapOf, label, ofMachine, onlyOfMachine, timestamp, toIdMap } from '../fields.js';
import { missing } from '../model-routes.js';
import { type Route, route } from '../route.js';

const keyPattern = label(500)
  .nullable()
  .describe('A key or a kind of alert, with * for any text; null for every key');
const machineId = z.int().min(1).nullable().describe('Only alerts about this machine; null for all');

const silenceSchema = z
  .object({
    id: z.int(),
    key_pattern: keyPattern,
    machine_id: machineId,
    comment: z.string(),
    created_by: z.string(),
    created_at: timestamp,
    ends_at: timestamp,
  })
  .meta({ title: SILENCE_MODEL.type });

// Strict, since a misspelled field would silence more than was meant.
const silenceRequest = z.strictObject({
  key_pattern: keyPattern.default(null),
  machine_id: machineId.default(null),
  comment: z.string().trim().max(1000).default(''),
  ends_at: timestamp.optional(),
  seconds: z
    .number()
    .positive()
    .max(MAX_SILENCE_DAYS * 86_400)
    .optional()
    .describe('How long it lasts, in place of ends_at'),
});

export function silenceRoutes(silences: Silences): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/alerts/silences/',
      host: 'fleet',
      level: 'audit',
      summary: 'List the silences that are in force, by id',
      response: idMapOf(silenceSchema),
      query: ofMachine,
      handle: async ({ query }) => toIdMap(onlyOfMachine(await silences.list(), query.machine_id)),
    }),
    ...(['PUT', 'POST'] as const).map((method) =>
      route({
        method,
        path: '/api/alerts/silences/',
        host: 'fleet',
        level: 'admin',
        summary: 'Hold back the notifications of some alerts for a time',
        body: silenceRequest,
        status: 201,
        response: silenceSchema,
        refusals: ['conflict'],
        audit: { show: ['key_pattern'] },
        handle: ({ body, caller }) => silences.create(body, caller.username),
      }),
    ),
    route({
      method: 'GET',
      path: '/api/alerts/silences/{id:int}',
      host: 'fleet',
      level: 'audit',
      summary: 'Get one silence',
      response: silenceSchema,
      async handle({ params }) {
        const silence = (await silences.list()).find(({ id }) => id === params.id);
        if (!silence) throw missing(SILENCE_MODEL.type, params.id);
        return silence;
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/alerts/silences/{id:int}',
      host: 'fleet',
      level: 'admin',
      summary: 'End a silence now, and send what it held back',
      audit: { show: ['key_pattern', 'created_by'] },
      async handle({ params }) {
        if (!(await silences.remove(params.id))) throw missing(SILENCE_MODEL.type, params.id);
      },
    }),
  ];
}
