import { z } from 'zod';
import { Refusal } from '../../common/errors.js';
import { hasHostHeader, HOST_HEADER, type HostName, readHostHeader } from '../../common/host-header.js';
import { nearMiss } from '../../common/near-miss.js';
import { phrase, quote } from '../../common/phrase.js';
import { fieldsOf } from '../../common/schema-fields.js';
import type { Host, HostDirectory } from '../../features/fleet/requests/directory.js';
import { ForwardedRequest } from '../../features/fleet/requests/forwarded-request.js';
import type { HttpRequest } from '../../platform/net/types.js';
import { invalidField } from './issues.js';
import { type Route, successStatus } from './route.js';

export const HOST_FIELD = 'machine_id';

type Fields = Readonly<Record<string, unknown>>;

export interface Addressed {
  readonly route: Route | undefined;
  readonly request: HttpRequest;
  readonly params: unknown;
  /** Of the body, also where the route reads none. */
  readonly fields?: Fields;
}

/** Whether `machine_id` in this place chooses the host, rather than being a field of the route's own. */
export function choosesHost(route: Route | undefined, place: 'query' | 'body'): boolean {
  return route !== undefined && !Object.hasOwn(fieldsOf(route[place]), HOST_FIELD);
}

/** A quick test that spares most reads all of this. */
export function mayConcernOtherHost(route: Route | undefined, { headers, queryText }: HttpRequest): boolean {
  return typeof route?.host === 'function' || hasHostHeader(headers) || queryText.includes('machine');
}

function toMachineId(value: unknown): number {
  const id = typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : value;
  if (typeof id === 'number' && Number.isSafeInteger(id) && id >= 0) return id;
  throw invalidField([HOST_FIELD], (name) => phrase`${name} must be the id of a machine`);
}

function namedHosts({ route, request, fields = {} }: Addressed): HostName[] {
  const isCopy = 'id' in fields && (route?.takesCopies === true || route?.method === 'PATCH');
  const inBody = choosesHost(route, 'body') && !isCopy ? (fields[HOST_FIELD] ?? undefined) : undefined;
  const inQuery = choosesHost(route, 'query') ? request.query.getAll(HOST_FIELD) : [];
  const ids = [...inQuery, ...(inBody === undefined ? [] : [inBody])].map(toMachineId);
  const header = request instanceof ForwardedRequest ? undefined : readHostHeader(request.headers);
  return [...new Set(header === undefined ? ids : [header, ...ids])];
}

/** A change must not land on this host because the name of another was put in the wrong place. */
export function refuseMisnamedHost({ route, request, fields = {} }: Addressed): void {
  const known = { ...fieldsOf(route?.query), ...fieldsOf(route?.body), ...fieldsOf(route?.response) };
  const typed = [...request.query.keys(), ...Object.keys(fields)].find(
    (name) =>
      name !== HOST_FIELD &&
      !Object.hasOwn(known, name) &&
      (nearMiss(name, [HOST_FIELD]) !== undefined || (name === 'host' && request.query.has(name))),
  );
  if (typed === undefined || route?.host === 'fleet') return;
  throw new Refusal(
    'invalid',
    phrase`Nothing was done: ${quote(typed)} is not known here; did you mean ${HOST_FIELD}?`,
    { extra: { field: typed, suggestion: HOST_FIELD } },
  );
}

/** The host that must serve a request, or undefined for this one. Whatever names a host must name the same. */
export async function chooseHost(directory: HostDirectory, addressed: Addressed): Promise<Host | undefined> {
  const { route, request, params } = addressed;
  const names = namedHosts(addressed);
  if (names.length > 0 && route?.host === 'none') {
    throw new Refusal(
      'invalid',
      phrase`This endpoint cannot be limited to a host or sent to one, so leave out ${HOST_HEADER} and ${HOST_FIELD}`,
    );
  }
  // It is never passed on again.
  if (request instanceof ForwardedRequest) names.unshift(directory.own.id);
  const idOf = (host: Host | undefined): number => host?.id ?? directory.own.id;
  const nameOf = async (id: number): Promise<string> => quote(await directory.nameOf(id));

  let chosen: Host | undefined;
  for (const [index, name] of names.entries()) {
    const host = await directory.findOther(name);
    if (index > 0 && idOf(host) !== idOf(chosen)) {
      const [one, other] = [await nameOf(idOf(chosen)), await nameOf(idOf(host))];
      throw new Refusal('invalid', phrase`The request names two hosts, ${one} and ${other}`, {
        extra: { field: HOST_FIELD },
      });
    }
    chosen = host;
  }

  const owner = typeof route?.host === 'function' ? await route.host({ params }) : undefined;
  if (owner === undefined || owner === idOf(chosen)) return chosen;
  if (names.length === 0) return directory.findOther(owner);
  throw new Refusal(
    'conflict',
    phrase`This belongs to the host ${await nameOf(owner)}, not to ${await nameOf(idOf(chosen))}`,
    { extra: { machine_id: owner } },
  );
}

/** The parameters or the body as the route declares them. */
export function withoutHostField(route: Route, place: 'query' | 'body', given: Fields): Fields {
  if (!Object.hasOwn(given, HOST_FIELD) || !choosesHost(route, place)) return given;
  return Object.fromEntries(Object.entries(given).filter(([name]) => name !== HOST_FIELD));
}

/** The body for OpenAPI and the clients' types, in which what is created on a host can be given one. */
export function documentedBody(route: Route): z.ZodType | undefined {
  const { body, host } = route;
  const isCreation = host === undefined && successStatus(route) === 201 && choosesHost(route, 'body');
  if (!isCreation || !(body instanceof z.ZodObject)) return body;
  return body.safeExtend({
    [HOST_FIELD]: z.int().nullish().describe('The host to create it on; this one unless given'),
  });
}
