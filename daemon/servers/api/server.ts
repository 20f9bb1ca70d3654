import { Readable } from 'node:stream';
import type { Logger } from 'pino';
import { readRefusedBody } from '../../features/audit/refused-body.js';
import type { Authenticator } from '../../features/auth/authenticator.js';
import type { Caller } from '../../features/auth/caller.js';
import { holdsLevel, requireLevel } from '../../common/levels.js';
import { Refusal } from '../../common/errors.js';
import { hasHostHeader } from '../../common/host-header.js';
import { phrase } from '../../common/phrase.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import { ForwardedRequest } from '../../features/fleet/requests/forwarded-request.js';
import type { HostRequests } from '../../features/fleet/requests/host-requests.js';
import { keepingBody } from '../../features/fleet/requests/kept-body.js';
import type { Options } from '../../features/options/types.js';
import { type AuditorDeps, RouteAudit } from './audit/route-audit.js';
import { checkChangeInput, receiveBody } from './change-input.js';
import type { ErrorReplies } from './error-replies.js';
import { chooseHost, mayConcernOtherHost, refuseMisnamedHost, withoutHostField } from './host-choice.js';
import { readQuery, readTimeZone } from './input.js';
import { checkInput } from './issues.js';
import { Locale } from './locale.js';
import { chooseLanguage } from './negotiate.js';
import { successReply } from './replies.js';
import type { PathMatch } from './route-table.js';
import { changesSomething, type RequestContext, type Route } from './route.js';

type Eventual<Value> = Value | Promise<Value>;

/** Stays in this turn of the event loop unless something has to be waited for. */
function andThen<Value, Result>(
  value: Eventual<Value>,
  next: (value: Value) => Eventual<Result>,
): Eventual<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

function noRoute(match: PathMatch | undefined): Refusal {
  if (match === undefined) return new Refusal('notFound', phrase`There is no such endpoint`);
  const methods = [...match.methods.keys()];
  return new Refusal('wrongMethod', phrase`This endpoint takes only ${methods.join(', ')}`, {
    extra: { methods },
  });
}

export interface ApiServerDeps extends AuditorDeps {
  readonly auth: Authenticator;
  readonly options: Options;
  readonly hosts: HostRequests;
  readonly errors: ErrorReplies;
  readonly log: Logger;
}

/** Takes a request below /api through login, routing, the level check, the choice of the host and the input check, in that order. */
export class ApiServer {
  readonly #deps: ApiServerDeps;

  constructor(deps: ApiServerDeps) {
    this.#deps = deps;
  }

  readonly handle = (request: HttpRequest): Eventual<HttpResponse> => {
    const { table, errors } = this.#deps;
    const match = table.match(request.path);
    const route = match?.methods.get(request.method === 'HEAD' ? 'GET' : request.method);
    const fail = (error: unknown): Promise<HttpResponse> =>
      errors.reply(request, error, `${request.method} ${route?.path ?? '/api'}`);
    try {
      const response =
        match && route && route.method !== 'GET'
          ? this.#change(request, route, match.params)
          : this.#read(request, route, match);
      const answer = route?.isEndless ? this.#endAtLogout(request, response) : response;
      return answer instanceof Promise ? answer.catch(fail) : answer;
    } catch (error) {
      return fail(error);
    }
  };

  readonly #warn = (message: string): void => this.#deps.log.warn(message);

  #read(
    request: HttpRequest,
    route: Route | undefined,
    match: PathMatch | undefined,
  ): Eventual<HttpResponse> {
    return andThen(this.#callerOf(request), (caller) => {
      // The host that is named may have an endpoint that this build has not.
      if (route === undefined && !hasHostHeader(request.headers)) throw noRoute(match);
      if (route !== undefined) requireLevel(caller.level, route.level);
      if (!mayConcernOtherHost(route, request)) return this.#readHere(request, route, match, caller);
      const { hosts } = this.#deps;
      return chooseHost(hosts.directory, { route, request, params: match?.params }).then((host) =>
        host ? hosts.forward(host, request, caller) : this.#readHere(request, route, match, caller),
      );
    });
  }

  #readHere(
    request: HttpRequest,
    route: Route | undefined,
    match: PathMatch | undefined,
    caller: Caller,
  ): Eventual<HttpResponse> {
    if (match === undefined || route === undefined) throw noRoute(match);
    return andThen(this.#localeOf(request), (locale) => {
      const query =
        route.query && checkInput(route.query, withoutHostField(route, 'query', readQuery(request)));
      const input = {
        caller,
        locale,
        request,
        warn: this.#warn,
        params: match.params,
        query,
        body: undefined,
      };
      return andThen<unknown, HttpResponse>(route.handle(input), (answer) => successReply(route, answer));
    });
  }

  async #change(received: HttpRequest, route: Route, params: PathMatch['params']): Promise<HttpResponse> {
    const { hosts } = this.#deps;
    const request = keepingBody(received);
    const audit = changesSomething(route) ? new RouteAudit(this.#deps, request, route, params) : undefined;
    let answer: unknown;
    let caller: Caller | undefined;
    try {
      caller = await this.#callerOf(received);
      if (audit && route.body && !holdsLevel(caller.level, route.level))
        audit.noteBody(await readRefusedBody(request));
      requireLevel(caller.level, route.level);
      const context = this.#context(request, caller, await this.#localeOf(request));

      const { json, fields } = await receiveBody(route, request);
      audit?.noteBody(json);
      const addressed = { route, request: received, params, fields };
      refuseMisnamedHost(addressed);
      const host = await chooseHost(hosts.directory, addressed);
      // A key may have been revoked while its body was on the way.
      requireLevel((await this.#callerOf(received)).level, route.level);
      // The host that answers keeps the record. This one does so only if none answers.
      if (host !== undefined) return await hosts.forward(host, request, caller);

      const input = { ...context, params, ...checkChangeInput(route, json, context) };
      await audit?.noteInput(input);
      answer = await route.handle(input);
    } catch (error) {
      await audit?.threw(error, caller && this.#context(request, caller, Locale.english('UTC')));
      throw error;
    }
    audit?.succeeded(answer);
    return successReply(route, answer);
  }

  #callerOf(request: HttpRequest): Eventual<Caller> {
    return request instanceof ForwardedRequest ? request.caller : this.#deps.auth.byHeader(request);
  }

  /** Only the daemon that was asked knows the login. Its cut reaches the host that sends the stream. */
  async #endAtLogout(request: HttpRequest, answer: Eventual<HttpResponse>): Promise<HttpResponse> {
    const { auth } = this.#deps;
    const response = await answer;
    const { body } = response;
    if (!(body instanceof Readable) || request instanceof ForwardedRequest) return response;
    try {
      const token = request.headers.authorization?.trim().split(' ').at(-1) ?? '';
      const session = await auth.logInWithToken(token, request.peer);
      body.once(
        'close',
        auth.sessions.watch(session, () => body.destroy()),
      );
      return response;
    } catch (error) {
      body.destroy();
      throw error;
    }
  }

  #context(request: HttpRequest, caller: Caller, locale: Locale): RequestContext {
    return { caller, locale, request, warn: this.#warn };
  }

  #localeOf(request: HttpRequest): Eventual<Locale> {
    const language = chooseLanguage(request.headers['accept-language']);
    const timeZone = readTimeZone(request) ?? this.#deps.options.timezone;
    return language === 'en' ? Locale.english(timeZone) : Locale.of(language, timeZone);
  }
}
