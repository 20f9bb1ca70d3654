import type { Logger } from 'pino';
import type { z } from 'zod';
import type { Authenticator } from '../../features/auth/authenticator.js';
import type { Caller } from '../../features/auth/caller.js';
import { requireLevel } from '../../common/levels.js';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import type { Options } from '../../features/options/types.js';
import type { ErrorReplies } from './error-replies.js';
import { readJson, readQuery, readTimeZone } from './input.js';
import { checkInput } from './issues.js';
import { Locale } from './locale.js';
import { chooseLanguage } from './negotiate.js';
import { successReply } from './replies.js';
import type { RouteTable } from './route-table.js';
import type { Route, RouteInput } from './route.js';

type Eventual<Value> = Value | Promise<Value>;

/** Stays in this turn of the event loop unless something has to be waited for. */
function andThen<Value, Result>(
  value: Eventual<Value>,
  next: (value: Value) => Eventual<Result>,
): Eventual<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Takes a request below /api through login, routing, the level check and the input check, in that order. */
export class ApiServer {
  readonly #table: RouteTable;
  readonly #auth: Authenticator;
  readonly #options: Options;
  readonly #errors: ErrorReplies;
  readonly #log: Logger;

  constructor(table: RouteTable, auth: Authenticator, options: Options, errors: ErrorReplies, log: Logger) {
    this.#table = table;
    this.#auth = auth;
    this.#options = options;
    this.#errors = errors;
    this.#log = log;
  }

  readonly handle = (request: HttpRequest): Eventual<HttpResponse> => {
    try {
      const response = andThen(this.#auth.byHeader(request), (caller) => this.#serve(request, caller));
      return response instanceof Promise ? response.catch((error) => this.#fail(request, error)) : response;
    } catch (error) {
      return this.#fail(request, error);
    }
  };

  readonly #warn = (message: string): void => this.#log.warn(message);

  #serve(request: HttpRequest, caller: Caller): Eventual<HttpResponse> {
    const match = this.#table.match(request.path);
    if (match === undefined) throw new Refusal('notFound', phrase`There is no such endpoint`);
    const route = match.methods.get(request.method === 'HEAD' ? 'GET' : request.method);
    if (route === undefined) {
      const methods = [...match.methods.keys()];
      throw new Refusal('wrongMethod', phrase`This endpoint takes only ${methods.join(', ')}`, {
        extra: { methods },
      });
    }
    requireLevel(caller.level, route.level);

    const language = chooseLanguage(request.headers['accept-language']);
    const timeZone = readTimeZone(request) ?? this.#options.timezone;
    const query = route.query && checkInput(route.query, readQuery(request));
    return andThen(language === 'en' ? Locale.english(timeZone) : Locale.of(language, timeZone), (locale) => {
      const input = {
        caller,
        locale,
        request,
        warn: this.#warn,
        params: match.params,
        query,
        body: undefined,
      };
      const answer = route.body ? this.#handleWithBody(route, route.body, input) : route.handle(input);
      return andThen(answer, (value) => successReply(route, value));
    });
  }

  async #handleWithBody(
    route: Route,
    schema: z.ZodType,
    input: RouteInput<unknown, unknown, unknown>,
  ): Promise<unknown> {
    const json = await readJson(input.request);
    // A key may have been revoked while its body was on the way.
    requireLevel((await this.#auth.byHeader(input.request)).level, route.level);
    const body = checkInput(schema, route.prepareBody ? route.prepareBody(json, input) : json);
    return route.handle({ ...input, body });
  }

  #fail(request: HttpRequest, error: unknown): Promise<HttpResponse> {
    const route = this.#table.match(request.path)?.methods.get(request.method);
    return this.#errors.reply(request, error, `${request.method} ${route?.path ?? '/api'}`);
  }
}
