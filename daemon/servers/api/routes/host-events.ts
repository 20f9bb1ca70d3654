import { z } from 'zod';
import { HOST_TOPICS } from '../../../platform/store/journal/types.js';
import { intParam } from '../fields.js';
import type { HostEvents } from '../host-events.js';
import { RawReply, type Route, route } from '../route.js';

const MEDIA_TYPE = 'application/x-ndjson';
/** The last one keeps nginx from holding lines back. */
const HEADERS = { 'content-type': MEDIA_TYPE, 'cache-control': 'no-store', 'x-accel-buffering': 'no' };

export function hostEventRoutes(events: HostEvents): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/events',
      level: 'audit',
      summary: "Stream a host's SysAdm events, one JSON object a line",
      query: z.object({
        topics: z
          .string()
          .max(200)
          .transform((names) => [...new Set(names.split(','))])
          .pipe(z.array(z.enum(HOST_TOPICS)))
          .optional()
          .describe(`Some of ${HOST_TOPICS.join(',')}; all unless given`),
        since: intParam().optional().describe('Begin after this seq instead of now'),
      }),
      produces: [MEDIA_TYPE],
      isEndless: true,
      refusals: ['gone'],
      async handle({ query: { topics = HOST_TOPICS, since }, caller, request }) {
        const body = await events.open(topics, since, caller.level, request.peer);
        return new RawReply({ status: 200, headers: HEADERS, body });
      },
    }),
  ];
}
