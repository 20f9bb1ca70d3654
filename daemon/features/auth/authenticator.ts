import type { Logger } from 'pino';
import { Refusal } from '../../common/errors.js';
import { moment } from '../../common/local-time.js';
import { phrase } from '../../common/phrase.js';
import type { HttpRequest, Peer } from '../../platform/net/types.js';
import { hashApiKey, looksLikeApiKey } from './api-keys.js';
import type { Caller } from './caller.js';
import type { KeyCache } from './key-cache.js';
import type { KeyUsage } from './key-usage.js';
import type { Lockout } from './lockout/lockout.js';
import { LoginLog } from './login-log.js';
import { looksLikeSessionToken } from './session-token.js';
import type { Session, Sessions } from './sessions.js';

/** Turns what a client shows into a caller, for every server. It refuses as `unauthenticated`. */
export class Authenticator {
  readonly logins = new LoginLog();
  readonly #keys: KeyCache;
  readonly #log: Logger;

  constructor(
    readonly sessions: Sessions,
    keys: KeyCache,
    readonly lockout: Lockout,
    log: Logger,
  ) {
    this.#keys = keys;
    this.#log = log;
  }

  get keyUsage(): KeyUsage {
    return this.#keys.usage;
  }

  /** The session that a token names, or a new one for an API key. */
  async logInWithToken(token: string, peer: Peer): Promise<Session> {
    await this.#keys.pending;
    const message = 'Logged in with a token';
    const resumed = this.sessions.use(token);
    if (resumed !== undefined) {
      const { username, level } = resumed.caller;
      this.#log.info({ user: username, access: level, address: peer.address }, message);
      return resumed;
    }
    const session = this.sessions.open(this.#byKey(token, peer));
    this.logins.loggedIn(session.caller, peer.address, message);
    return session;
  }

  /** The caller behind a session token or an API key. Not a promise unless the keys have just changed. */
  byToken(token: string, peer: Peer): Caller | Promise<Caller> {
    const find = (): Caller => this.sessions.use(token)?.caller ?? this.#byKey(token, peer);
    return this.#keys.pending?.then(find) ?? find();
  }

  /** The caller behind a request's Authorization header. */
  byHeader({ headers, peer }: Pick<HttpRequest, 'headers' | 'peer'>): Caller | Promise<Caller> {
    const token = /^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1];
    if (token === undefined)
      throw new Refusal('unauthenticated', phrase`Send an API key as Authorization: Bearer <key>`);
    return this.byToken(token, peer);
  }

  /** The lockout applies here and not to open sessions, so that a guesser cannot shut out a neighbor who is in. */
  #byKey(key: string, peer: Peer): Caller {
    // An engine may look the address up only when asked, which a valid key seldom needs.
    this.lockout.check(peer);
    const known = this.#keys.find(key);
    if (known !== undefined) {
      const { caller, expiresAt } = known;
      if (expiresAt <= Date.now()) {
        const denial = { user: caller.username, reason: `${caller.credential} has expired` };
        this.logins.refused('key', denial, peer.address);
        throw new Refusal('unauthenticated', phrase`The key expired at ${moment(new Date(expiresAt))}`);
      }
      this.lockout.succeeded(peer);
      this.#keys.usage.note(caller.credential);
      return caller;
    }
    // After a restart, every client comes back with a token that has expired. None of them is guessing.
    if (!looksLikeSessionToken(key)) {
      const { address } = peer;
      this.logins.refused('key', { reason: 'no such key' }, address, 'Refused an unknown key or token');
      this.lockout.failed({ address, fingerprint: looksLikeApiKey(key) ? hashApiKey(key) : undefined });
    }
    throw new Refusal('unauthenticated', phrase`The key or token is not known, or has lapsed`);
  }
}
