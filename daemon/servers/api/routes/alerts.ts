import { z } from 'zod';
import type { ActionRouter } from '../../../features/alerts/action-router.js';
import type { AlertStore } from '../../../features/alerts/alert-store.js';
import type { CustomAlerts } from '../../../features/alerts/custom.js';
import { isSafeAction } from '../../../common/links.js';
import { listingJson } from '../../../features/alerts/listing.js';
import { SEVERITIES } from '../../../features/alerts/types.js';
import { ALERT_MODEL, type AuthoredAlert, viewAlert } from '../../../features/alerts/view.js';
import { phrase } from '../../../common/phrase.js';
import { expecting, idMapOf, intParam, ofMachine, onlyOfMachine, timestamp } from '../fields.js';
import { missing } from '../model-routes.js';
import { JSON_HEADERS } from '../replies.js';
import { RawReply, type Route, route } from '../route.js';

const MAX_BUTTONS = 20;
const MAX_DATA_BYTES = 65_536;
const MAX_TTL_SECONDS = 100 * 365 * 86_400;

const severity = z.enum(SEVERITIES);

const alertSchema = z
  .object({
    actions: z
      .record(z.string(), z.string())
      .describe('Button labels, each with a __server_action, a _client_action or a URL'),
    data: z.record(z.string(), z.unknown()),
    details: z.string().describe('Sanitized HTML'),
    id: z.int(),
    key: z.string(),
    last_seen: timestamp,
    machine_id: z.int().nullable(),
    message: z.string(),
    severity,
    times_seen: z.int().min(1),
    timestamp,
    ttl: z.number().nullable().describe('Seconds after the timestamp at which it expires'),
  })
  .meta({ title: ALERT_MODEL.type });

const action = z
  .string()
  .max(2048)
  .refine(isSafeAction, expecting(phrase`an action name, or an http, https, mailto or relative URL`));

const customAlert = z.object({
  key: z.string().max(4096),
  message: z.string().min(1).max(1000),
  severity: severity.default('INFO'),
  details: z.string().max(65_536).default(''),
  actions: z
    .record(z.string().min(1).max(200), action)
    .refine(
      (buttons) => Object.keys(buttons).length <= MAX_BUTTONS,
      expecting(phrase`at most ${MAX_BUTTONS} buttons`),
    )
    .default({}),
  data: z
    .record(z.string(), z.unknown())
    .refine(
      (data) => Buffer.byteLength(JSON.stringify(data)) <= MAX_DATA_BYTES,
      expecting(phrase`at most ${MAX_DATA_BYTES} bytes of JSON`),
    )
    .default({}),
  timestamp: timestamp.optional(),
  ttl: z.number().min(0).max(MAX_TTL_SECONDS).nullable().default(null),
  machine_id: z.int().min(1).nullable().default(null),
});

export function alertRoutes(alertStore: AlertStore, custom: CustomAlerts, actions: ActionRouter): Route[] {
  const find = async (id: number): Promise<AuthoredAlert> => {
    const alert = await alertStore.get(id);
    if (!alert) throw missing(ALERT_MODEL.type, id);
    return alert;
  };

  return [
    route({
      method: 'GET',
      path: '/api/alerts/',
      host: 'fleet',
      level: 'audit',
      summary: 'List the current alerts by id',
      response: idMapOf(alertSchema),
      query: ofMachine,
      async handle({ query, locale }) {
        const body = await listingJson(onlyOfMachine(await alertStore.list(), query.machine_id), locale);
        return new RawReply({ status: 200, headers: JSON_HEADERS, body });
      },
    }),
    route({
      method: 'PUT',
      path: '/api/alerts/',
      host: 'fleet',
      level: 'plan',
      summary: 'Create a custom alert, in place of any with the same key',
      query: z.object({
        notify: intParam(1).optional().describe('The id of a notification channel to send it to'),
      }),
      body: customAlert,
      status: 201,
      response: alertSchema,
      refusals: ['conflict', 'tooMany'],
      handle: async ({ body, query, caller, locale }) =>
        viewAlert(await custom.create(body, caller.level, query.notify), locale),
    }),
    route({
      method: 'POST',
      path: '/api/alerts/clear',
      host: 'none',
      level: 'shop',
      summary: 'Dismiss all alerts',
      handle: async () => void (await alertStore.dismissAll()),
    }),
    route({
      method: 'GET',
      path: '/api/alerts/{id:int}',
      host: 'fleet',
      level: 'audit',
      summary: 'Get one alert',
      response: alertSchema,
      handle: async ({ params, locale }) => viewAlert(await find(params.id), locale),
    }),
    route({
      method: 'DELETE',
      path: '/api/alerts/{id:int}',
      host: 'fleet',
      level: 'shop',
      summary: 'Dismiss an alert',
      async handle({ params }) {
        if (!(await alertStore.dismiss(params.id))) throw missing(ALERT_MODEL.type, params.id);
      },
    }),
    route({
      method: 'POST',
      path: '/api/alerts/{id:int}/action/{action}',
      host: async ({ params }) => actions.hostFor(await alertStore.get(params.id)),
      level: 'shop',
      summary: 'Run a server action that the alert offers; each action needs a level of its own',
      refusals: ['notImplemented', 'failedDependency'],
      handle: async ({ params, caller }) => actions.call(await find(params.id), params.action, caller),
    }),
  ];
}
