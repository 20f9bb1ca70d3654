import { isDeepStrictEqual } from 'node:util';
import type { Hub } from '../../platform/store/journal/hub.js';
import { unavailable } from '../../platform/store/outage.js';
import type { Store } from '../../platform/store/store.js';
import { API_KEY_MODEL, apiKeyCredential, hashApiKey, USER_MODEL } from './api-keys.js';
import type { Caller } from './caller.js';
import { KeyUsage } from './key-usage.js';
import type { Level } from '../../common/levels.js';
import type { Sessions } from './sessions.js';

/** Timers do not follow the clock when it is set, so a long wait is taken in pieces. */
const LONGEST_WAIT_MS = 5000;

interface KeyRow {
  readonly id: number;
  readonly hash: string;
  readonly user_id: number;
  readonly username: string;
  readonly access_level: Level;
  /** Milliseconds since 1970. */
  readonly expires_at: number | null;
}

export interface KnownKey {
  readonly caller: Caller;
  /** Milliseconds since 1970; Infinity for never. */
  readonly expiresAt: number;
}

/** Every API key, in memory: a request costs no query, and keys work while the store is down. */
export class KeyCache {
  readonly #store: Store;
  readonly #sessions: Sessions;
  readonly usage: KeyUsage;
  #keys = new Map<string, KnownKey>();
  #expiryTimer: NodeJS.Timeout | undefined;
  #isStale = true;
  #isListening = false;
  #loading: Promise<void> | undefined;

  constructor(store: Store, sessions: Sessions) {
    this.#store = store;
    this.#sessions = sessions;
    this.usage = new KeyUsage(store, sessions);
  }

  /** Loads the keys, and again whenever any process changes a user or a key. May be called again after a failure. */
  async start(hub: Hub): Promise<void> {
    const invalidate = (): void => {
      this.#isStale = true;
      this.#load().catch((error: unknown) => {
        this.#store.reportOutage(error);
        void this.#store.whenUp().then(invalidate);
      });
    };
    if (!this.#isListening) {
      for (const { type } of [USER_MODEL, API_KEY_MODEL]) hub.listenToModel(type, invalidate);
      hub.onGap(invalidate);
    }
    this.#isListening = this.#isStale = true;
    await this.#load();
  }

  /** Undefined while the copy is current. Otherwise wait for it before trusting any key or token. */
  get pending(): Promise<void> | undefined {
    if (!this.#isStale && this.#loading === undefined) return undefined;
    return this.#load().catch((error: unknown) => Promise.reject(unavailable(error)));
  }

  /** Whether or not it has expired. */
  find(key: string): KnownKey | undefined {
    return this.#keys.get(hashApiKey(key));
  }

  #load(): Promise<void> {
    return (this.#loading ??= this.#readUntilCurrent().finally(() => (this.#loading = undefined)));
  }

  async #readUntilCurrent(): Promise<void> {
    while (this.#isStale) {
      this.#isStale = false;
      try {
        this.#replace(
          await this.#store.sql<KeyRow[]>`
          select api_keys.id, hash, user_id, username, access_level, extract(epoch from expires_at)::float8 * 1000 as expires_at
          from api_keys join users on users.id = user_id`,
        );
      } catch (error) {
        this.#isStale = true;
        throw error;
      }
    }
  }

  /** A key whose user has changed loses its sessions too, since they carry the old level. */
  #replace(rows: readonly KeyRow[]): void {
    const before = this.#keys;
    this.#keys = new Map(
      rows.map(({ id, hash, username, access_level: level, user_id: userId, expires_at }) => [
        hash,
        {
          caller: { username, level, userId, credential: apiKeyCredential(id) },
          expiresAt: expires_at ?? Infinity,
        },
      ]),
    );
    for (const [hash, { caller }] of before) {
      if (!this.#keys.has(hash)) this.usage.forget(caller.credential);
      if (!isDeepStrictEqual(caller, this.#keys.get(hash)?.caller))
        this.#sessions.revokeCredential(caller.credential);
    }
    this.#endExpired([...this.#keys.values()].filter(({ expiresAt }) => expiresAt !== Infinity));
  }

  /** It goes on watching those that have expired, which a clock that is set back brings to life again. */
  #endExpired(keys: readonly KnownKey[]): void {
    clearTimeout(this.#expiryTimer);
    if (keys.length === 0) return;
    let waitMs = LONGEST_WAIT_MS;
    for (const { caller, expiresAt } of keys) {
      const leftMs = expiresAt - Date.now();
      if (leftMs <= 0) this.#sessions.revokeCredential(caller.credential);
      else waitMs = Math.min(waitMs, leftMs);
    }
    this.#expiryTimer = setTimeout(() => this.#endExpired(keys), waitMs).unref();
  }
}
