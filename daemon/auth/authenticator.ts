import type { Logger } from 'pino';
import { Refusal } from '../common/errors.js';
import { phrase } from '../common/phrase.js';
import type { HttpRequest, Peer } from '../net/types.js';
import type { Caller } from './caller.js';
import type { KeyCache } from './key-cache.js';
import type { Session, Sessions } from './sessions.js';

/** Turns what a client shows into a caller, for every front door. It refuses as `unauthenticated`. */
export class Authenticator {
  constructor(
    readonly sessions: Sessions,
    private readonly keys: KeyCache,
    private readonly log: Logger,
  ) {}

  /** The session that a token names, or a new one for an API key. */
  async logInWithToken(token: string, peer: Peer): Promise<Session> {
    await this.keys.pending;
    const session = this.sessions.use(token) ?? this.sessions.open(this.#byKey(token, peer));
    const { username, level } = session.caller;
    this.log.info({ user: username, access: level, address: peer.address }, 'Logged in with a token');
    return session;
  }

  /** The caller behind a session token or an API key. Not a promise unless the keys have just changed. */
  byToken(token: string, peer: Peer): Caller | Promise<Caller> {
    const find = (): Caller => this.sessions.use(token)?.caller ?? this.#byKey(token, peer);
    return this.keys.pending?.then(find) ?? find();
  }

  /** The caller behind a request's Authorization header. */
  byHeader({ headers, peer }: Pick<HttpRequest, 'headers' | 'peer'>): Caller | Promise<Caller> {
    const token = /^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1];
    if (token === undefined)
      throw new Refusal('unauthenticated', phrase`Send an API key as Authorization: Bearer <key>`);
    return this.byToken(token, peer);
  }

  #byKey(key: string, peer: Peer): Caller {
    const caller = this.keys.find(key);
    if (caller !== undefined) return caller;
    this.log.warn({ address: peer.address }, 'Refused an unknown key or token');
    throw new Refusal('unauthenticated', phrase`The key or token is not known, or has lapsed`);
  }
}
