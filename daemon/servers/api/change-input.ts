import { isJsonObject } from '../../common/json.js';
import type { HttpRequest } from '../../platform/net/types.js';
import { multipartFields, strayFields } from './form-fields.js';
import { checkBodyNames, checkQueryNames, checkStrayFields, withoutReadOnlyFields } from './misplaced.js';
import { withoutHostField } from './host-choice.js';
import { checkInput } from './issues.js';
import { readJson, readQuery } from './input.js';
import { convertFields } from './patch.js';
import { changesSomething, type RequestContext, type Route, successStatus } from './route.js';

/** A larger body on a route that takes none is no misplaced parameter. */
const MAX_STRAY_BYTES = 64 * 1024;

export interface ReceivedBody {
  /** Of a route that takes JSON. */
  readonly json?: unknown;
  /** Whatever fields came, also to a route that takes none. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** A route that takes no body is refused if its parameters came in one. */
export async function receiveBody(route: Route, request: HttpRequest): Promise<ReceivedBody> {
  if (route.body !== undefined) {
    const json = await readJson(request);
    return { json, fields: isJsonObject(json) ? json : undefined };
  }
  const {
    'content-length': length = 0,
    'transfer-encoding': encoding,
    'content-type': type = '',
  } = request.headers;
  if (route.accepts !== undefined || (Number(length) === 0 && encoding === undefined)) return {};
  const body = await request.body(MAX_STRAY_BYTES).catch(() => undefined);
  const fields = body ? strayFields(body, type) : [];
  checkStrayFields(route, request, fields, !changesSomething(route));
  return { fields: Object.fromEntries(fields) };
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
  received: unknown,
  context: RequestContext,
): { query: unknown; body: unknown; request: HttpRequest } {
  const { request } = context;
  const isRead = !changesSomething(route);
  // A PATCH has its own way with a field that cannot be written.
  const json =
    isJsonObject(received) && route.method !== 'PATCH' ? withoutHostField(route, 'body', received) : received;
  checkQueryNames(route, request, json, isRead);
  checkBodyNames(route, request, json, isRead);
  const query = route.query && checkInput(route.query, withoutHostField(route, 'query', readQuery(request)));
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
