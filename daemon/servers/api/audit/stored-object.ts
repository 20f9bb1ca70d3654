import { Readable } from 'node:stream';
import { isJsonObject } from '../../../common/json.js';
import type { Values } from '../../../features/audit/types.js';
import type { RouteTable } from '../route-table.js';
import { RawReply, type RequestContext, type Route, successStatus } from '../route.js';

/** Parsing more would hold up the event loop, for a record that keeps only a part. */
const MAX_PARSED_BYTES = 256 * 1024;

/** A handler's answer as an object, unless it is a file, a stream or very large. */
export function objectIn(answer: unknown): Values | undefined {
  if (!(answer instanceof RawReply)) return isJsonObject(answer) ? answer : undefined;
  const { body, headers } = answer.response;
  const isJson = headers?.['content-type'] === 'application/json';
  if (!isJson || body === undefined || body instanceof Readable || body.length > MAX_PARSED_BYTES)
    return undefined;
  return objectIn(JSON.parse(body.toString()));
}

/** Whether the route edits or deletes the very thing at its path. */
export function replacesObject(route: Route): boolean {
  return route.method !== 'POST' && successStatus(route) !== 201;
}

/** The path of the object that a route acts on: `/api/jobs/7` for `/api/jobs/7/kill`. */
export function objectPath(route: Route, path: string): string | undefined {
  const end = route.path.split('/').findIndex((segment) => segment.startsWith('{'));
  return end === -1 ? undefined : path.split('/', end + 1).join('/');
}

/** What GET answers at this path, if there is such a route and it needs no query. */
export async function readObject(
  table: RouteTable,
  path: string,
  context: RequestContext,
): Promise<Values | undefined> {
  const match = table.match(path);
  const route = match?.methods.get('GET');
  const query = route?.query?.safeParse({});
  if (match === undefined || route?.response === undefined || query?.success === false) return undefined;
  const answer: unknown = await route.handle({
    ...context,
    params: match.params,
    query: query?.data,
    body: undefined,
  });
  if (answer instanceof RawReply && answer.response.body instanceof Readable) answer.response.body.destroy();
  return objectIn(answer);
}
