import { z } from 'zod';
import type { Authenticator } from '../../../features/auth/authenticator.js';
import type { Session } from '../../../features/auth/sessions.js';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Hub } from '../../../platform/store/journal/hub.js';
import type { EventFormat } from '../../../platform/store/journal/subscription.js';
import { Heartbeat } from '../../../platform/net/heartbeat.js';
import { CLOSE, MAX_BACKLOG_BYTES } from '../../../platform/net/limits.js';
import type { HttpRequest, Socket, SocketAcceptor, SocketListener } from '../../../platform/net/types.js';
import { flagParam, intParam } from '../fields.js';
import { readQuery, readTimeZone } from '../input.js';
import { checkInput } from '../issues.js';
import { chooseLanguage } from '../negotiate.js';
import type { BusFormats } from './format.js';
import { type Listener, Tickets } from './tickets.js';

export const BUS_PATH = '/socket/event_bus';

export const NOT_AN_UPGRADE = new Refusal('invalid', phrase`Open this path as a WebSocket`);

const PING_INTERVAL_MS = 30_000;

const busQuery = z.object({
  ticket: z.string().optional(),
  since: intParam().optional(),
  batch: flagParam,
  types: z
    .string()
    .max(1000)
    .transform((names) => names.split(',').sort())
    .optional(),
});

/** What a listener has asked for. */
interface Delivery {
  readonly format: EventFormat;
  readonly since: number | undefined;
  readonly batch: boolean;
}

/** The WebSocket that carries every stored change. */
export class EventBus {
  readonly #hub: Hub;
  readonly #auth: Authenticator;
  readonly #formats: BusFormats;
  readonly #tickets = new Tickets();

  constructor(hub: Hub, auth: Authenticator, formats: BusFormats) {
    this.#hub = hub;
    this.#auth = auth;
    this.#formats = formats;
  }

  /** The last change that listeners have been sent. Whatever is read from now on includes it. */
  get seq(): number {
    return this.#hub.head;
  }

  async issueTicket(request: HttpRequest): Promise<string> {
    return this.#tickets.issue(await this.#listenerOf(request));
  }

  /** Refuses before the upgrade, so that a client gets a status and a reason. */
  async upgrade(request: HttpRequest): Promise<SocketAcceptor> {
    const ticket = request.query.get('ticket');
    const listener = ticket === null ? await this.#listenerOf(request) : this.#redeem(ticket);
    const { since, batch, types } = checkInput(busQuery, readQuery(request));
    if (since !== undefined) await this.#hub.checkSince(since);
    const format = await this.#formats.formatFor(listener, types);
    return (socket) => this.#serve(socket, listener.session, { format, since, batch });
  }

  async #listenerOf(request: HttpRequest): Promise<Listener> {
    // This refuses a header of any other form.
    await this.#auth.byHeader(request);
    const token = request.headers.authorization?.trim().split(' ').at(-1) ?? '';
    return {
      session: await this.#auth.logInWithToken(token, request.peer),
      language: chooseLanguage(request.headers['accept-language']),
      timeZone: readTimeZone(request),
    };
  }

  #redeem(ticket: string): Listener {
    const listener = this.#tickets.redeem(ticket);
    if (listener !== undefined && this.#auth.sessions.use(listener.session.token)) return listener;
    throw new Refusal('unauthenticated', phrase`The ticket is not known, was used before or has lapsed`);
  }

  #serve(socket: Socket, session: Session, { format, since, batch }: Delivery): SocketListener {
    const subscription = this.#hub.subscribe({ socket, format, level: session.caller.level });
    subscription.isBatched = batch;
    const revoke = (): void => {
      subscription.end();
      socket.close(CLOSE.policy, 'The login was revoked');
    };
    const unwatch = this.#auth.sessions.watch(session, revoke);
    // It may have been revoked during the upgrade.
    if (this.#auth.sessions.use(session.token)) subscription.add(['models'], since);
    else queueMicrotask(revoke);

    const heartbeat = new Heartbeat(socket);
    const pinger = setInterval(() => heartbeat.tick(performance.now(), 0), PING_INTERVAL_MS).unref();
    return {
      onMessage(text) {
        if (socket.buffered() > MAX_BACKLOG_BYTES) subscription.drop('Too far behind; resume with since');
        else if (text.trim() === 'ping') socket.send('pong');
      },
      onPong: (payload) => heartbeat.onPong(payload),
      onClose() {
        clearInterval(pinger);
        unwatch();
        subscription.end();
      },
    };
  }
}
