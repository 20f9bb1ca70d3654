import { z } from 'zod';
import { holdsLevel, requireLevel } from '../../../common/levels.js';
import { phrase } from '../../../common/phrase.js';
import { CURSOR, readActivity } from '../../../features/audit/timeline/read.js';
import { ACTIVITY_KINDS, type ActivityKind } from '../../../features/audit/timeline/types.js';
import type { AuditTrail } from '../../../features/audit/trail.js';
import type { Store } from '../../../platform/store/store.js';
import { expecting, flagParam, intParam, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';
import { NEXT_PAGE, pageFields, rangeOfDays } from './audit.js';

const FOR_ADMINS: readonly ActivityKind[] = ['change', 'login'];
const END_OF_YEAR_9999 = 253_402_300_799;

const kind = z.enum(ACTIVITY_KINDS);

const activityEntry = z
  .object({
    id: z.string().describe('Also serves as `before`'),
    time: timestamp,
    kind,
    machine_id: z.int().nullable(),
    username: z.string().nullable(),
    is_problem: z.boolean().describe('A refusal, a failure, or an alert of WARNING or above'),
    text: z.string(),
    detail: z.string(),
    origin: z.string().nullable().describe('The address and key of a change or a login'),
    job_id: z.int().nullable(),
  })
  .meta({ title: 'ActivityEntry' });

const activityQuery = z.strictObject({
  ...pageFields,
  before: z
    .string()
    .refine((text) => CURSOR.test(text), expecting(phrase`the "next" of the page before`))
    .optional(),
  kind: z
    .string()
    .max(200)
    .transform((names) => names.split(','))
    .pipe(z.array(kind))
    .optional()
    .describe(`Some of ${ACTIVITY_KINDS.join(',')}`),
  since: intParam(0, END_OF_YEAR_9999).optional().describe('At this UNIX time or later'),
  until: intParam(0, END_OF_YEAR_9999).optional().describe('Before this UNIX time'),
  problems: flagParam,
});

export function activityRoutes(store: Store, trail: AuditTrail): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/activity/',
      host: 'fleet',
      level: 'audit',
      summary:
        'List alerts, jobs, snapshots and, for admins, changes and logins in one timeline, newest first',
      query: activityQuery,
      response: z.object({
        entries: z.array(activityEntry),
        kinds: z.array(kind).describe('Those that were read'),
        next: z.string().nullable().describe(NEXT_PAGE),
      }),
      refusals: ['forbidden'],
      async handle({ query, caller, locale }) {
        const { limit, before, username, search, machine_id: machineId, problems: onlyProblems } = query;
        const isAdmin = holdsLevel(caller.level, 'admin');
        const kinds = query.kind ?? ACTIVITY_KINDS.filter((one) => isAdmin || !FOR_ADMINS.includes(one));
        if (kinds.some((one) => FOR_ADMINS.includes(one))) requireLevel(caller.level, 'admin');
        const days = rangeOfDays(query, locale.timeZone);
        const since = new Date(Math.max((query.since ?? 0) * 1000, days.since?.getTime() ?? 0));
        const until = new Date(
          Math.min((query.until ?? END_OF_YEAR_9999) * 1000, days.until?.getTime() ?? Infinity),
        );

        await trail.flush();
        const filter = { kinds, before, username, search, machineId, onlyProblems, since, until };
        const { entries, next } = await readActivity(store, filter, limit);
        const shown = entries.map((entry) => ({
          id: entry.cursor,
          time: entry.time,
          kind: entry.kind,
          machine_id: entry.machineId,
          username: entry.username,
          is_problem: entry.isProblem,
          text: locale.text(entry.text),
          detail: locale.text(entry.detail ?? ''),
          origin: entry.origin || null,
          job_id: entry.jobId ?? null,
        }));
        return { entries: shown, kinds, next };
      },
    }),
  ];
}
