import { z } from 'zod';
import type { AlertStore } from '../../../features/alerts/alert-store.js';
import { viewHistoryEntry } from '../../../features/alerts/history.js';
import { OUTCOMES } from '../../../features/alerts/rules.js';
import { SEVERITIES } from '../../../features/alerts/types.js';
import { intParam, label, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';

const entrySchema = z
  .object({
    id: z.int().describe('Of this entry; they rise as alerts end'),
    alert_id: z.int(),
    key: z.string(),
    machine_id: z.int().nullable(),
    severity: z.enum(SEVERITIES).describe('The highest that it had'),
    message: z.string(),
    details: z.string().describe('Sanitized HTML'),
    times_seen: z.int(),
    raised_at: timestamp,
    ended_at: timestamp.describe('When it left the list'),
    outcome: z.enum(OUTCOMES),
    cleared_at: timestamp
      .nullable()
      .describe('When its cause was seen to be gone, which may be after a dismissal'),
    recovery: z.string().nullable().describe('What was true then'),
  })
  .meta({ title: 'PastAlert' });

export function alertHistoryRoutes(alertStore: AlertStore): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/alerts/history',
      host: 'fleet',
      level: 'audit',
      summary: 'List the alerts that have ended, the latest first',
      query: z.object({
        key: label(500).optional().describe('A key or a kind of alert, with * for any text'),
        machine_id: intParam(1).optional(),
        alert_id: intParam(1).optional(),
        before: intParam(1).optional().describe('Only entries with a lower id, for the next page'),
        limit: intParam(1, 500).default(100),
      }),
      response: z.array(entrySchema),
      handle: async ({ query, locale }) =>
        (await alertStore.history(query)).map((entry) => viewHistoryEntry(entry, locale)),
    }),
  ];
}
