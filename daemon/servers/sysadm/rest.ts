import { readRefusedBody } from '../../features/audit/refused-body.js';
import type { Caller } from '../../features/auth/caller.js';
import { Session } from '../../features/auth/sessions.js';
import { ForwardedRequest } from '../../features/fleet/requests/forwarded-request.js';
import type { HostRequests } from '../../features/fleet/requests/host-requests.js';
import { hasHostHeader, HOST_HEADER, readHostHeader } from '../../common/host-header.js';
import { Refusal } from '../../common/errors.js';
import { MAX_JSON_BYTES, parseClientJson } from '../../common/json.js';
import { keepingBody } from '../../features/fleet/requests/kept-body.js';
import { jsonResponse } from '../../platform/net/responses.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import { offeredSchemes, parseBasic } from './basic.js';
import { identify } from './action-registry.js';
import type { Shared } from './connection.js';
import type { LoginContext } from './declare.js';
import { detectDialect, type Dialect, errorArgs } from './dialects.js';
import { toFailure } from './failure.js';

const NO_STORE = { 'Cache-Control': 'no-store' };

async function readArgs(request: HttpRequest): Promise<unknown> {
  const text = (await request.body(MAX_JSON_BYTES)).toString();
  return text.trim() === '' ? '' : parseClientJson(text);
}

async function findCaller(
  { auth, registry }: Shared,
  request: HttpRequest,
  context: LoginContext,
): Promise<Caller> {
  if (request instanceof ForwardedRequest) return request.caller;
  const { headers } = request;
  // A browser sends remembered Basic credentials along with a form that any other site posts here.
  if (headers['sec-fetch-site'] === 'cross-site' || headers['sec-fetch-site'] === 'same-site') {
    throw new Refusal('forbidden', 'Calls from the pages of another site are refused');
  }
  const basic = parseBasic(headers.authorization);
  return await (basic && registry.basicLogin
    ? registry.basicLogin(basic.username, basic.password, context)
    : auth.byHeader(request));
}

async function call(shared: Shared, request: HttpRequest, path: string, dialect: Dialect): Promise<unknown> {
  const { auth, registry } = shared;
  const { peer, headers, method } = request;
  if (method !== 'PUT' && method !== 'POST')
    throw new Refusal('wrongMethod', 'A SysAdm call is a PUT or a POST');
  if (path === 'rpc/identify') return identify();

  const context = { peer, origin: headers.origin, socket: undefined };
  const login = registry.logins.get(path);
  if (login) {
    const outcome = await login.run(await readArgs(request), context);
    return outcome instanceof Session ? [outcome.token, auth.sessions.lifetimeSeconds] : outcome.reply;
  }

  const caller = await findCaller(shared, request, context).catch(async (error: unknown) => {
    if (registry.classes.has(path))
      registry.recordRefusal(path, await readRefusedBody(request), { peer }, error);
    throw error;
  });
  if (path.startsWith('events/')) throw new Refusal('invalid', 'Events need a WebSocket');
  if (path !== 'rpc/auth_clear')
    return registry.call(path, await readArgs(request), { caller, peer, dialect, urlQuery: request.query });
  const session = auth.sessions.use(headers.authorization?.trim().split(' ').at(-1) ?? '');
  if (session === undefined) return {};
  auth.sessions.revoke(session);
  auth.logins.loggedOut(caller, peer.address);
  return {};
}

/** The answer of the host that the header names, or undefined if that is this one. */
async function callOtherHost(
  shared: Shared,
  request: HttpRequest,
  path: string,
  hosts: HostRequests,
): Promise<HttpResponse | undefined> {
  const { registry } = shared;
  const { peer, headers } = request;
  if (registry.logins.has(path) || path === 'rpc/auth_clear')
    throw new Refusal('invalid', `A login belongs to the daemon that is asked, so leave out ${HOST_HEADER}`);
  let caller: Caller | undefined;
  try {
    caller = await findCaller(shared, request, { peer, origin: headers.origin, socket: undefined });
    const host = await hosts.directory.findOther(readHostHeader(headers) ?? hosts.directory.own.id);
    return host && (await hosts.forward(host, request, caller));
  } catch (error) {
    if (registry.classes.has(path))
      registry.recordRefusal(path, await readRefusedBody(request), { caller, peer }, error);
    throw error;
  }
}

/** The REST form of a call: `PUT /<namespace>/<name>` with the args as its body. */
export async function answerRest(
  shared: Shared,
  request: HttpRequest,
  hosts: HostRequests | undefined,
): Promise<HttpResponse> {
  const path = request.path.replace(/^\/|\/$/g, '').toLowerCase();
  const dialect = detectDialect(shared.settings.DIALECT, request.headers.origin, undefined);
  try {
    if (hosts && hasHostHeader(request.headers) && !(request instanceof ForwardedRequest)) {
      const answer = await callOtherHost(shared, keepingBody(request), path, hosts);
      if (answer !== undefined) return answer;
    }
    return jsonResponse(200, { args: (await call(shared, request, path, dialect)) ?? {} }, NO_STORE);
  } catch (error) {
    const failure = toFailure(error, path, shared.log);
    return jsonResponse(
      failure.status,
      { args: errorArgs(failure, dialect) },
      {
        ...NO_STORE,
        ...(failure.status === 401 && { 'WWW-Authenticate': offeredSchemes(request) }),
        ...(typeof failure.extra.retry_after === 'number' && {
          'Retry-After': `${failure.extra.retry_after}`,
        }),
        ...(failure.status === 405 && { Allow: 'PUT, POST' }),
      },
    );
  }
}
