import { z } from 'zod';
import { BUS_PATH, type EventBus } from '../bus/event-bus.js';
import { TICKET_SECONDS } from '../bus/tickets.js';
import { type Route, route } from '../route.js';

export function eventBusRoutes(bus: EventBus): Route[] {
  const seq = z.int().describe(`Read the models after this, then open ${BUS_PATH} with it as since`);
  return [
    route({
      method: 'GET',
      path: '/api/event_bus/',
      host: 'none',
      level: 'audit',
      summary: 'Tell where the event bus stands',
      response: z.object({ seq }),
      handle: () => ({ seq: bus.seq }),
    }),
    route({
      method: 'POST',
      path: '/api/event_bus/ticket',
      host: 'none',
      level: 'audit',
      summary: `Get a ticket that opens ${BUS_PATH}?ticket= once, in this request's language and time zone`,
      audit: false,
      response: z.object({ ticket: z.string(), expires_in: z.int(), seq }),
      handle: async ({ request }) => ({
        ticket: await bus.issueTicket(request),
        expires_in: TICKET_SECONDS,
        seq: bus.seq,
      }),
    }),
  ];
}
