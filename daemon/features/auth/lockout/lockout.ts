import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { isLocalhost, networkOf } from './networks.js';

/** A network is locked after this many times the failures that lock one address. */
export const NETWORK_FACTOR = 10;
/** Past this many tallies, or locks, the oldest is forgotten. */
export const MAX_TRACKED = 10_000;

const MINUTE_MS = 60_000;

/** Read at each attempt, so a reload applies at once. A limit of 0 turns the lockout off. */
export interface LockoutSettings {
  readonly BLACKLIST_AUTH_FAIL_LIMIT: number;
  readonly BLACKLIST_AUTH_FAIL_RESET_MINUTES: number;
  readonly BLACKLIST_BLOCK_MINUTES: number;
}

export interface Attempt {
  readonly address: string;
  /** The account whose password is tried. Absent for keys and tokens, which cannot be guessed. */
  readonly account?: string;
  /** Failures with the same fingerprint count once: a client that retries a revoked key is not guessing. */
  readonly fingerprint?: string;
}

export interface Lock {
  /** An address, or a network such as `2001:db8:0:1::/64`. */
  readonly source: string;
  /** Milliseconds since 1970. */
  readonly until: number;
}

interface Tally {
  readonly failures: readonly Attempt[];
  readonly lastAt: number;
}

/** Counts failed logins by address, and locks out those with too many. */
export class Lockout {
  readonly #settings: LockoutSettings;
  readonly #now: () => number;
  readonly #tallies = new Map<string, Tally>();
  readonly #locks = new Map<string, Lock>();
  readonly #listeners: ((lock: Lock) => void)[] = [];

  constructor(settings: LockoutSettings, now: () => number = Date.now) {
    this.#settings = settings;
    this.#now = now;
  }

  /** Throws a `tooMany` refusal if this attempt may not be made. */
  check(attempt: Attempt): void {
    if (this.#locks.size === 0) return;
    const { address, account } = attempt;
    // Otherwise any local user could shut the admin's command line out of its own host.
    if (isLocalhost(address) && account === undefined) return;
    const until = Math.max(...sourcesOf(address).map((source) => this.#endOf(source)));
    const seconds = Math.ceil((until - this.#now()) / 1000);
    if (seconds <= 0 || this.#settings.BLACKLIST_AUTH_FAIL_LIMIT === 0) return;
    throw new Refusal(
      'tooMany',
      phrase`Too many failed logins from this address. Try again in ${Math.ceil(seconds / 60)} min`,
      { extra: { retry_after: seconds } },
    );
  }

  failed(attempt: Attempt): void {
    const limit = this.#settings.BLACKLIST_AUTH_FAIL_LIMIT;
    if (limit === 0) return;
    for (const source of sourcesOf(attempt.address)) {
      this.#count(source, attempt, source === attempt.address ? limit : limit * NETWORK_FACTOR);
    }
  }

  /** Guesses at other accounts' passwords still count, or one valid login would buy endless tries at root's. */
  succeeded(attempt: Attempt): void {
    if (this.#tallies.size === 0) return;
    const { address, account } = attempt;
    for (const source of sourcesOf(address)) {
      const tally = this.#tallies.get(source);
      if (tally === undefined) continue;
      const failures = tally.failures.filter(
        (failure) => failure.address !== address || ![undefined, account].includes(failure.account),
      );
      if (failures.length === 0) this.#tallies.delete(source);
      else this.#tallies.set(source, { ...tally, failures });
    }
  }

  /** The locks in force, oldest first. */
  locks(): Lock[] {
    if (this.#settings.BLACKLIST_AUTH_FAIL_LIMIT === 0) return [];
    return [...this.#locks.keys()]
      .map((source) => ({ source, until: this.#endOf(source) }))
      .filter(({ until }) => until > this.#now());
  }

  restore(locks: readonly Lock[]): void {
    for (const lock of locks) remember(this.#locks, lock.source, lock);
  }

  unlock(source: string): void {
    this.#locks.delete(source);
    this.#tallies.delete(source);
  }

  onLock(listener: (lock: Lock) => void): void {
    this.#listeners.push(listener);
  }

  /** A lock that was made while the clock ran ahead lasts no longer than a new one. */
  #endOf(source: string): number {
    const until = this.#locks.get(source)?.until ?? 0;
    const latest = this.#now() + this.#settings.BLACKLIST_BLOCK_MINUTES * MINUTE_MS;
    if (until > latest) this.#locks.set(source, { source, until: latest });
    return Math.min(until, latest);
  }

  #count(source: string, attempt: Attempt, limit: number): void {
    const now = this.#now();
    if (this.#endOf(source) > now) return;
    const tally = this.#tallies.get(source);
    const resetMs = this.#settings.BLACKLIST_AUTH_FAIL_RESET_MINUTES * MINUTE_MS;
    const earlier = tally !== undefined && now - tally.lastAt < resetMs ? tally.failures : [];
    const { fingerprint } = attempt;
    if (fingerprint !== undefined && earlier.some((failure) => failure.fingerprint === fingerprint)) return;

    if (earlier.length + 1 < limit) {
      remember(this.#tallies, source, { failures: [...earlier, attempt], lastAt: now });
      return;
    }
    const lock = { source, until: now + this.#settings.BLACKLIST_BLOCK_MINUTES * MINUTE_MS };
    this.#tallies.delete(source);
    remember(this.#locks, source, lock);
    for (const listener of this.#listeners) listener(lock);
  }
}

function sourcesOf(address: string): string[] {
  const network = networkOf(address);
  return network === undefined ? [address] : [address, network];
}

/** A Map iterates in order of insertion, so its first key is the one left alone longest. */
function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key);
  map.set(key, value);
  const [oldest] = map.keys();
  if (map.size > MAX_TRACKED && oldest !== undefined) map.delete(oldest);
}
