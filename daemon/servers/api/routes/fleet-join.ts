import { z } from 'zod';
import { completeUrl, describeUrl } from '../../../features/fleet-join/fleet-database.js';
import { isUnderWay, type JoinRecord, readJoinRecord } from '../../../features/fleet-join/record.js';
import type { JoinDeps } from '../../../features/fleet-join/requests.js';
import { CLASH_KINDS, type JoinPlan, type JoinRequest } from '../../../features/fleet-join/types.js';
import type { Locale } from '../locale.js';
import { type Answer, type Route, route } from '../route.js';

const MAX_URL_LENGTH = 4096;
const MAX_LISTED_CLASHES = 1000;

const joinBody = z.object({
  url: z.string().max(MAX_URL_LENGTH).describe("The fleet's DATABASE_URL"),
  password: z.string().max(MAX_URL_LENGTH).optional().describe('Its password, unless that is in the URL'),
  merge: z.array(z.enum(CLASH_KINDS)).max(20).default([]).describe("Where these clash, keep the fleet's"),
});

const joinPlan = z
  .object({
    hosts: z.int().describe('How many the fleet has already'),
    tables: z.array(z.object({ table: z.string(), rows: z.int(), left_because: z.string().nullable() })),
    clashes: z.array(
      z.object({ kind: z.enum(CLASH_KINDS), text: z.string(), state: z.enum(['open', 'merged', 'unclear']) }),
    ),
    clash_count: z.int().describe(`The list stops at ${MAX_LISTED_CLASHES}`),
    can_join: z.boolean(),
    notes: z.array(z.string()),
  })
  .meta({ id: 'JoinPlan' });

const joinStatus = z
  .object({
    id: z.string().nullable(),
    state: z.enum(['none', 'joining', 'joined', 'failed']),
    database: z.string().nullable(),
    error: z.string().nullable(),
    id_offsets: z.record(z.string(), z.int()).describe("By table, what was added to this host's ids"),
  })
  .meta({ id: 'JoinStatus' });

function toRequest({ url, password, merge }: z.output<typeof joinBody>): JoinRequest {
  return { url: completeUrl(url, password), merge };
}

function toPlanObject(
  { hosts, tables, clashes, notes }: JoinPlan,
  locale: Locale,
): Answer<z.output<typeof joinPlan>> {
  const unresolved = clashes.filter(({ state }) => state !== 'merged');
  const listed = [...unresolved, ...clashes.filter(({ state }) => state === 'merged')].slice(
    0,
    MAX_LISTED_CLASHES,
  );
  return {
    hosts,
    tables,
    clashes: listed.map((clash) => ({ ...clash, text: locale.text(clash.text) })),
    clash_count: clashes.length,
    can_join: unresolved.length === 0,
    notes: notes.map((note) => locale.text(note)),
  };
}

function toStatus(record: JoinRecord | undefined): z.output<typeof joinStatus> {
  const { id = null, step, database = null, error = null, ids } = record ?? {};
  const ended = step === 'joined' || step === 'failed' ? step : 'none';
  return {
    id,
    state: isUnderWay(record) ? 'joining' : ended,
    database,
    error,
    id_offsets: ids?.offsets ?? {},
  };
}

export function fleetJoinRoutes(deps: JoinDeps): Route[] {
  const load = (): Promise<typeof import('../../../features/fleet-join/requests.js')> =>
    import('../../../features/fleet-join/requests.js');
  return [
    route({
      method: 'GET',
      path: '/api/fleet/join',
      level: 'admin',
      host: 'none',
      summary: "Get the outcome of this host's latest join",
      response: joinStatus,
      handle: () => toStatus(readJoinRecord(deps.stateDir)),
    }),
    route({
      method: 'POST',
      path: '/api/fleet/join/dry_run',
      level: 'admin',
      host: 'none',
      summary: 'Tell what a join would move, and what is in its way',
      body: joinBody,
      response: joinPlan,
      refusals: ['conflict', 'failedDependency'],
      handle: async ({ body, locale }) =>
        toPlanObject(await (await load()).planJoin(deps, toRequest(body)), locale),
    }),
    route({
      method: 'POST',
      path: '/api/fleet/join',
      level: 'admin',
      host: 'none',
      summary: 'Ask to join a fleet; the daemon restarts to do so, and jobs go on meanwhile',
      body: joinBody,
      status: 202,
      response: joinStatus,
      refusals: ['conflict', 'failedDependency'],
      audit: { show: ['merge'], object: ({ body }) => describeUrl(toRequest(body).url) },
      handle: async ({ body, caller, request }) =>
        toStatus(await (await load()).requestJoin(deps, toRequest(body), caller, request.peer.address)),
    }),
  ];
}
