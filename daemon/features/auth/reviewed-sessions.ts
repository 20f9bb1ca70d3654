import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Grant } from './grant.js';
import type { LoginLog } from './login-log.js';
import type { Session, Sessions } from './sessions.js';

const REVIEW_INTERVAL_MS = 60_000;

/** Opens sessions, and ends those of a host account whose rights have changed. The host announces no such change. */
export class ReviewedSessions {
  readonly #sessions: Sessions;
  readonly #logins: LoginLog;
  readonly #log: Logger;
  readonly #grants = new Map<string, Grant>();
  readonly #timer = setInterval(() => void this.review(), REVIEW_INTERVAL_MS).unref();
  #reviewing = Promise.resolve();

  constructor(sessions: Sessions, logins: LoginLog, log: Logger) {
    this.#logins = logins;
    this.#sessions = sessions;
    this.#log = log;
  }

  open(grant: Grant, address: string): Session {
    const { caller } = grant;
    const earlier = this.#grants.get(caller.credential);
    if (earlier !== undefined && !isDeepStrictEqual(earlier.caller, caller)) this.#end(earlier);
    if (grant.review !== undefined) this.#grants.set(caller.credential, grant);
    this.#logins.loggedIn(caller, address);
    return this.#sessions.open(caller);
  }

  /** Never rejects. */
  review(): Promise<void> {
    return (this.#reviewing = this.#reviewing.then(async () => {
      for (const grant of [...this.#grants.values()]) await this.#reviewOne(grant);
    }));
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  async #reviewOne(grant: Grant): Promise<void> {
    const { caller } = grant;
    if (!this.#sessions.hasCredential(caller.credential)) return void this.#grants.delete(caller.credential);
    try {
      const today = await grant.review?.();
      const isSuperseded = this.#grants.get(caller.credential) !== grant;
      if (!isSuperseded && !isDeepStrictEqual(today, caller)) this.#end(grant);
    } catch (err) {
      this.#log.warn({ err, user: caller.username }, 'Could not check an account again; its sessions go on');
    }
  }

  #end({ caller }: Grant): void {
    this.#grants.delete(caller.credential);
    this.#sessions.revokeCredential(caller.credential);
    this.#log.info({ user: caller.username }, 'Ended the sessions of an account whose rights have changed');
  }
}
