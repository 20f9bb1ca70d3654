import type { Logger } from 'pino';
import type { Authenticator } from '../../features/auth/authenticator.js';
import { Session } from '../../features/auth/sessions.js';
import { Refusal } from '../../common/errors.js';
import type { Settings } from '../../platform/config/schema.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import type { Subscription } from '../../platform/store/journal/subscription.js';
import { Heartbeat } from '../../platform/net/heartbeat.js';
import { CLOSE, MAX_BACKLOG_BYTES } from '../../platform/net/limits.js';
import type { Socket, SocketListener } from '../../platform/net/types.js';
import { type ActionRegistry, identify } from './action-registry.js';
import type { CallSocket, Login } from './declare.js';
import { detectDialect, type Dialect, renderError, renderReply, type ReplyAddress } from './dialects.js';
import { type Malformed, parseEnvelope, type Request } from './envelope.js';
import { toFailure } from './failure.js';
import { ErrorDisplay } from './graphical/error-display.js';
import { graphicalFormat } from './graphical/event-format.js';
import type { JobFailures } from './graphical/job-failures.js';
import { isOwnSubscription, pageOf } from './graphical/recognize.js';
import { RequestQueue } from './request-queue.js';
import type { ConnectionSet } from './connection-set.js';
import { parseTopicRequest, type Topics } from './topics.js';

/** What every SysAdm connection shares. */
export interface Shared {
  readonly settings: Settings;
  readonly log: Logger;
  readonly auth: Authenticator;
  readonly events: Hub;
  readonly registry: ActionRegistry;
  readonly topics: Topics;
  readonly connections: ConnectionSet;
  readonly jobFailures: JobFailures;
}

/** One SysAdm socket: its dialect, login and subscription. */
export class Connection implements SocketListener, CallSocket {
  readonly #shared: Shared;
  readonly #queue = new RequestQueue();
  readonly #heartbeat: Heartbeat;
  readonly #errorDisplay: ErrorDisplay;
  #chosenDialect: Dialect | undefined;
  #login: { readonly session: Session; readonly unwatch: () => void } | undefined;
  #subscription: Subscription | undefined;
  /** The last request while logged in; otherwise when the time to log in began. */
  #activeAt = performance.now();
  #isClosed = false;

  constructor(
    shared: Shared,
    readonly socket: Socket,
    readonly origin: string | undefined,
  ) {
    this.#shared = shared;
    this.#heartbeat = new Heartbeat(socket);
    this.#errorDisplay = new ErrorDisplay(shared, {
      origin,
      caller: () => this.#login?.session.caller,
      send: (message) => this.#send(message),
    });
    shared.connections.add(this);
  }

  get #dialect(): Dialect {
    return this.#chosenDialect ?? 'documented';
  }

  onMessage(text: string): void {
    const request = parseEnvelope(text);
    this.#chosenDialect ??= detectDialect(this.#shared.settings.DIALECT, this.origin, request.id);
    const isBarrier =
      'path' in request &&
      (this.#shared.registry.logins.has(request.path) || request.path.startsWith('events/'));
    const isGrouped = 'path' in request && this.#shared.registry.isGrouped(request.path, request.args);
    const run = (ahead?: Promise<void>): Promise<void> | undefined => this.#run(request, ahead);
    if (this.#queue.add({ bytes: text.length, isBarrier, isGrouped, run })) return;
    const refusal = new Refusal('tooMany', 'More than 4 MiB of requests are waiting on this socket');
    this.#fail(request, 'path' in request ? this.#recorded(request, refusal) : refusal);
  }

  onPong(payload: string): void {
    this.#heartbeat.onPong(payload);
    if (this.#login && this.#subscription) this.#shared.auth.sessions.use(this.#login.session.token);
  }

  onClose(): void {
    this.#isClosed = true;
    this.#queue.clear();
    this.#logOut();
    this.#shared.connections.remove(this);
  }

  confirmAlive(): Promise<boolean> {
    return this.#heartbeat.challenge();
  }

  /** Applies the time limits. */
  tick(now: number): void {
    const { LOGIN_TIMEOUT_SECONDS, IDLE_TIMEOUT_SECONDS, PING_SECONDS, SESSION_SECONDS } =
      this.#shared.settings;
    const quietSeconds = (now - this.#activeAt) / 1000;
    if (this.#subscription) this.#heartbeat.tick(now, Math.min(PING_SECONDS, SESSION_SECONDS / 3));
    else if (!this.#login && quietSeconds > LOGIN_TIMEOUT_SECONDS)
      this.socket.close(CLOSE.policy, 'No login in time');
    else if (this.#login && quietSeconds > IDLE_TIMEOUT_SECONDS)
      this.socket.close(CLOSE.policy, 'Idle for too long');
  }

  #run(request: Request | Malformed, ahead?: Promise<void>): Promise<void> | undefined {
    try {
      if ('refusal' in request) throw request.refusal;
      return this.#handle(request, ahead)?.catch((error: unknown) => this.#fail(request, error));
    } catch (error) {
      this.#fail(request, error);
      return undefined;
    }
  }

  #handle(request: Request, ahead?: Promise<void>): Promise<void> | undefined {
    const { auth, registry } = this.#shared;
    const session = this.#login && auth.sessions.use(this.#login.session.token);
    if (session) this.#activeAt = performance.now();
    if (request.path === 'rpc/identify') return this.#reply(request, identify());
    if (request.path === 'rpc/auth_clear') return this.#clear();
    const login = registry.logins.get(request.path);
    if (login) return this.#logIn(login, request);

    if (!session) {
      const text = this.#login ? 'The session has lapsed: log in again' : 'Log in first';
      throw this.#recorded(request, new Refusal('unauthenticated', text));
    }
    if (request.path === 'events/subscribe') return this.#subscribe(request, session);
    if (request.path === 'events/unsubscribe') return this.#unsubscribe(request);
    const isGraphical = pageOf(this.origin, request.id) !== undefined;
    const context = { caller: session.caller, peer: this.socket.peer, dialect: this.#dialect, isGraphical };
    const result = registry.call(request.path, request.args, context);
    return result instanceof Promise
      ? result.finally(() => ahead).then((args) => this.#reply(request, args))
      : this.#reply(request, result);
  }

  #recorded({ path, args }: Request, refusal: Refusal): Refusal {
    const source = { caller: this.#login?.session.caller, peer: this.socket.peer };
    this.#shared.registry.recordRefusal(path, args, source, refusal);
    return refusal;
  }

  async #logIn(login: Login, request: Request): Promise<void> {
    const { auth, connections } = this.#shared;
    let session;
    try {
      session = await login.run(request.args, { peer: this.socket.peer, origin: this.origin, socket: this });
      if (!(session instanceof Session)) return this.#reply(request, session.reply);
      if (!auth.sessions.use(session.token))
        throw new Refusal('unauthenticated', 'The credential was revoked');
    } catch (error) {
      // Requests behind a failed login must not run as whoever was logged in before.
      this.#logOut();
      throw error;
    }
    if (this.#isClosed) return;
    if (this.#login?.session.caller.username !== session.caller.username) this.#endSubscription();
    this.#login?.unwatch();
    const unwatch = auth.sessions.watch(session, () =>
      this.socket.close(CLOSE.policy, 'The login was revoked'),
    );
    this.#login = { session, unwatch };
    this.#activeAt = performance.now();
    connections.setLoggedIn(this, true);
    this.#reply(request, [session.token, auth.sessions.lifetimeSeconds]);
  }

  #clear(): undefined {
    const session = this.#login?.session;
    this.#logOut();
    if (session === undefined) return;
    this.#shared.auth.sessions.revoke(session);
    this.#shared.auth.logins.loggedOut(session.caller, this.socket.peer.address);
  }

  #logOut(): void {
    if (this.#login === undefined) return;
    this.#login.unwatch();
    this.#login = undefined;
    this.#activeAt = performance.now();
    this.#endSubscription();
    this.#shared.connections.setLoggedIn(this, false);
  }

  #subscribe(request: Request, { caller }: Session): Promise<void> | undefined {
    const { events, topics } = this.#shared;
    const { names, topics: wanted, since, batch } = parseTopicRequest(request.args);
    const start = (): undefined => {
      if (this.#isClosed) return;
      const isGraphical = this.#dialect === 'stock' && isOwnSubscription(this.origin, request.id);
      const format = isGraphical ? graphicalFormat(topics) : topics.formats[this.#dialect];
      const subscription = (this.#subscription ??= events.subscribe({
        socket: this.socket,
        format,
        level: caller.level,
      }));
      if (batch !== undefined) subscription.isBatched = batch;
      this.#reply(request, {
        subscribe: names,
        seq: events.head,
        ...(subscription.isBatched && { batch: true }),
      });
      for (const topic of since === undefined ? wanted : []) {
        const greeting = subscription.topics.includes(topic)
          ? undefined
          : topics.greeting(topic, this.#dialect);
        if (greeting !== undefined) subscription.send(subscription.frame([greeting]));
      }
      subscription.add(wanted, since);
    };
    return since === undefined ? start() : events.checkSince(since).then(start);
  }

  #unsubscribe(request: Request): undefined {
    const { names, topics } = parseTopicRequest(request.args);
    this.#subscription?.remove(topics);
    if (this.#subscription?.topics.length === 0) this.#endSubscription();
    return this.#reply(request, { unsubscribe: names });
  }

  #endSubscription(): void {
    this.#subscription?.end();
    this.#subscription = undefined;
  }

  #reply(request: ReplyAddress, args: unknown): undefined {
    this.#send(renderReply(request, this.#errorDisplay.onReply(request, args)));
  }

  #fail(request: Request | Malformed, error: unknown): void {
    const failure = toFailure(error, 'path' in request ? request.path : '', this.#shared.log);
    if (this.#errorDisplay.onFailure(request, failure)) return;
    this.#send(renderError(request, failure, this.#dialect));
  }

  #send(message: string): void {
    if (this.socket.buffered() > MAX_BACKLOG_BYTES)
      this.socket.close(CLOSE.tryAgain, 'Too far behind in reading');
    else this.socket.send(message);
  }
}
