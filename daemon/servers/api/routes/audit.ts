import { z } from 'zod';
import { dayRange } from '../../../common/local-time.js';
import { readAuditPage } from '../../../features/audit/history.js';
import { MAX_SCANNED } from '../../../features/audit/scan.js';
import type { AuditTrail } from '../../../features/audit/trail.js';
import { AUDIT_KINDS, AUDIT_OUTCOMES } from '../../../features/audit/types.js';
import type { Store } from '../../../platform/store/store.js';
import { date, intParam, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';

const values = z.record(z.string(), z.unknown()).nullable();

export const auditEntry = z
  .object({
    id: z.int(),
    time: timestamp,
    machine_id: z.int(),
    host: z.string(),
    kind: z.enum(AUDIT_KINDS),
    username: z.string().nullable(),
    key: z.string().nullable().describe('What the user logged in with, such as key:7 or password:wendy'),
    address: z.string(),
    action: z.string().describe('The route, or the class and its action'),
    summary: z.string(),
    object: z.string().nullable(),
    outcome: z.enum(AUDIT_OUTCOMES),
    reason: z.string().nullable(),
    old: values,
    new: values,
  })
  .meta({ title: 'AuditEntry' });

export const NEXT_PAGE = `Null at the end. A page can be short, since one request looks at ${MAX_SCANNED} entries at most`;

/** The parameters that the trail and the timeline share. */
export const pageFields = {
  limit: intParam(1, 1000).default(100),
  machine_id: intParam().optional(),
  username: z.string().max(256).optional(),
  search: z.string().max(200).optional().describe('Part of any text of an entry, in any case'),
  from: date.optional().describe('On this day or later'),
  to: date.optional().describe('On this day or earlier'),
};

export function rangeOfDays(
  { from, to }: { from?: string; to?: string },
  timeZone: string,
): { since?: Date; until?: Date } {
  return {
    since: from === undefined ? undefined : dayRange(from, timeZone).start,
    until: to === undefined ? undefined : dayRange(to, timeZone).end,
  };
}

export function auditRoutes(store: Store, trail: AuditTrail): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/audit/',
      host: 'fleet',
      level: 'admin',
      summary: 'List changes, refused changes and logins, newest first',
      query: z.strictObject({
        ...pageFields,
        before: intParam().optional().describe('The `next` of the page before'),
        kind: z.enum(AUDIT_KINDS).optional(),
        outcome: z.enum(AUDIT_OUTCOMES).optional(),
        action: z.string().max(256).optional(),
      }),
      response: z.object({ entries: z.array(auditEntry), next: z.int().nullable().describe(NEXT_PAGE) }),
      async handle({ query: { limit, machine_id: machineId, ...filter }, locale }) {
        await trail.flush();
        return await readAuditPage(
          store,
          { ...filter, machineId, ...rangeOfDays(filter, locale.timeZone) },
          limit,
        );
      },
    }),
  ];
}
