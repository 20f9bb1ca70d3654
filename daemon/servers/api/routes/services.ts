import { z } from 'zod';
import { MAX_LOG_LINES, type Services } from '../../../features/services/services.js';
import { SERVICE_STATES, type ServiceVerb, STARTUPS } from '../../../platform/host/services/types.js';
import { flagParam, intParam } from '../fields.js';
import { type Route, route } from '../route.js';

const service = z
  .object({
    name: z.string(),
    description: z.string(),
    state: z.enum(SERVICE_STATES),
    detail: z.string().describe("The service manager's own words about the state"),
    startup: z.enum(STARTUPS),
    path: z.string().describe('Its rc.d script or unit file'),
    variable: z.string().describe('The variable of rc.conf that enables it; empty under systemd'),
    pids: z.array(z.int()),
  })
  .meta({ title: 'Service' });

const log = z
  .object({ logs: z.array(z.object({ source: z.string(), lines: z.array(z.string()) })) })
  .meta({ title: 'ServiceLogs' });

export function serviceRoutes(services: Services): Route[] {
  const changing = (verb: ServiceVerb, summary: string): Route =>
    route({
      method: 'POST',
      path: `/api/services/{service}/${verb}`,
      level: 'admin',
      summary,
      query: z.object({ force: flagParam }),
      response: service,
      refusals: ['conflict', 'failedDependency', 'notImplemented'],
      audit: {
        object: ({ params }) => params.service,
        show: ['startup'],
        values: ({ query }, answer) => ({
          force: query.force,
          state: answer?.state,
          startup: answer?.startup,
        }),
      },
      handle: ({ params, query, caller }) =>
        services.change(params.service, { verb, force: query.force, username: caller.username }),
    });
  return [
    route({
      method: 'GET',
      path: '/api/services/',
      level: 'audit',
      summary: "The services of this daemon's host, by name",
      response: z.record(z.string(), service),
      refusals: ['failedDependency', 'notImplemented'],
      handle: async () => Object.fromEntries((await services.list()).map((each) => [each.name, each])),
    }),
    route({
      method: 'GET',
      path: '/api/services/{service}',
      level: 'audit',
      summary: 'One service',
      response: service,
      refusals: ['failedDependency', 'notImplemented'],
      handle: ({ params }) => services.find(params.service),
    }),
    route({
      method: 'GET',
      path: '/api/services/{service}/log',
      level: 'admin',
      summary: "The last lines of a service's log",
      query: z.object({ lines: intParam(1, MAX_LOG_LINES).default(100) }),
      response: log,
      refusals: ['failedDependency', 'notImplemented'],
      handle: async ({ params, query }) => ({ logs: await services.readLog(params.service, query.lines) }),
    }),
    changing('start', 'Start a service'),
    changing('stop', 'Stop a service'),
    changing('restart', 'Restart a service'),
    changing('enable', 'Enable a service'),
    changing('disable', 'Disable a service'),
  ];
}
