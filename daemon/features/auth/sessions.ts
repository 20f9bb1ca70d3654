import type { Settings } from '../../platform/config/schema.js';
import type { Caller } from './caller.js';
import { generateSessionToken } from './session-token.js';

const SWEEP_INTERVAL_MS = 60_000;
/** Past this, a new login takes the place of the same credential's oldest one. */
const MAX_SESSIONS_PER_CREDENTIAL = 200_000;

/** A login. Several sockets and requests may share it through its token. */
export class Session {
  readonly token = generateSessionToken();
  lastUsed = performance.now();
  /** Told at once when the session is revoked; not when it merely lapses. */
  readonly watchers: (() => void)[] = [];

  constructor(readonly caller: Caller) {}
}

/** Session tokens. They live in memory alone, so a restart ends them. */
export class Sessions {
  readonly #settings: Pick<Settings, 'SESSION_SECONDS'>;
  readonly #byToken = new Map<string, Session>();
  readonly #byCredential = new Map<string, Set<Session>>();
  readonly #timer = setInterval(() => this.#sweep(), SWEEP_INTERVAL_MS).unref();

  constructor(settings: Pick<Settings, 'SESSION_SECONDS'>) {
    this.#settings = settings;
  }

  get lifetimeSeconds(): number {
    return this.#settings.SESSION_SECONDS;
  }

  open(caller: Caller): Session {
    const session = new Session(caller);
    const siblings = this.#byCredential.get(caller.credential) ?? new Set();
    this.#byCredential.set(caller.credential, siblings.add(session));
    this.#byToken.set(session.token, session);
    const [oldest] = siblings;
    if (oldest && siblings.size > MAX_SESSIONS_PER_CREDENTIAL) this.revoke(oldest);
    return session;
  }

  /** The session that a token names, if it has not expired. This counts as a use. */
  use(token: string): Session | undefined {
    const session = this.#byToken.get(token);
    if (session === undefined || this.#hasExpired(session)) return undefined;
    session.lastUsed = performance.now();
    return session;
  }

  /** Calls back if the session is revoked. Returns the function that stops watching. */
  watch(session: Session, onRevoked: () => void): () => void {
    session.watchers.push(onRevoked);
    return () => {
      const index = session.watchers.indexOf(onRevoked);
      if (index !== -1) session.watchers.splice(index, 1);
    };
  }

  revoke(session: Session): void {
    this.#byToken.delete(session.token);
    const siblings = this.#byCredential.get(session.caller.credential);
    siblings?.delete(session);
    if (siblings?.size === 0) this.#byCredential.delete(session.caller.credential);
    for (const onRevoked of session.watchers.splice(0)) onRevoked();
  }

  hasCredential(credential: string): boolean {
    return this.#byCredential.has(credential);
  }

  /** On the clock of `performance.now()`, and 0 without a session. */
  lastUseOf(credential: string): number {
    let last = 0;
    for (const { lastUsed } of this.#byCredential.get(credential) ?? []) last = Math.max(last, lastUsed);
    return last;
  }

  /** Ends every session that was opened with a credential, and so every socket on one. */
  revokeCredential(credential: string): void {
    for (const session of this.#byCredential.get(credential) ?? []) this.revoke(session);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #hasExpired(session: Session): boolean {
    return performance.now() - session.lastUsed > this.lifetimeSeconds * 1000;
  }

  /** An expired session stays while a socket is on it, so that revoking its credential still finds that socket. */
  #sweep(): void {
    for (const session of this.#byToken.values()) {
      if (session.watchers.length === 0 && this.#hasExpired(session)) this.revoke(session);
    }
  }
}
