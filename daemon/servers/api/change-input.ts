import type { HttpRequest } from '../../platform/net/types.js';
import { multipartFields, strayFields } from './form-fields.js';
import { checkBodyNames, checkQueryNames, checkStrayFields, withoutReadOnlyFields } from './misplaced.js';
import { checkInput } from './issues.js';
import { readJson, readQuery } from './input.js';
import { convertFields } from './patch.js';
import { changesSomething, type RequestContext, type Route, successStatus } from './route.js';

/** A larger body on a route that takes none is no misplaced parameter. */
const MAX_STRAY_BYTES = 64 * 1024;

/** The JSON body of a route that takes one. A route that takes no body is refused if its parameters came in one. */
export async function receiveBody(route: Route, request: HttpRequest): Promise<unknown> {
  if (route.body !== undefined) return await readJson(request);
  const {
    'content-length': length = 0,
    'transfer-encoding': encoding,
    'content-type': type = '',
  } = request.headers;
  if (route.accepts !== undefined || (Number(length) === 0 && encoding === undefined)) return undefined;
  const body = await request.body(MAX_STRAY_BYTES).catch(() => undefined);
  checkStrayFields(route, request, body ? strayFields(body, type) : [], !changesSomething(route));
  return undefined;
}

/** For a handler that reads an upload itself: the form's other fields are checked as it arrives. */
function checkingUpload(route: Route, request: HttpRequest): HttpRequest {
  const { method, path, query, queryText, headers, peer } = request;
  const body = async (limit: number): Promise<Buffer> => {
    const bytes = await request.body(limit);
    const fields = multipartFields(bytes, headers['content-type'] ?? '');
    checkStrayFields(route, request, fields, !changesSomething(route));
    return bytes;
  };
  return { method, path, query, queryText, headers, peer, body };
}

/** Names come first: "did you mean" says more than that the field which was meant is missing. */
export function checkChangeInput(
  route: Route,
  json: unknown,
  context: RequestContext,
): { query: unknown; body: unknown; request: HttpRequest } {
  const { request } = context;
  const isRead = !changesSomething(route);
  checkQueryNames(route, request, json, isRead);
  checkBodyNames(route, request, json, isRead);
  const query = route.query && checkInput(route.query, readQuery(request));
  if (route.body === undefined)
    return { query, body: undefined, request: route.accepts ? checkingUpload(route, request) : request };

  const prepared = route.prepareBody ? route.prepareBody(json, context) : withoutReadOnlyFields(route, json);
  const takesNumericText = route.method === 'PUT' || successStatus(route) === 201;
  const body = checkInput(
    route.body,
    takesNumericText ? convertFields(route.body, prepared, route.method === 'PUT') : prepared,
  );
  return { query, body, request };
}
