import { isDeepStrictEqual } from 'node:util';
import type { Hub } from '../../platform/store/journal/hub.js';
import { unavailable } from '../../platform/store/outage.js';
import type { Store } from '../../platform/store/store.js';
import { API_KEY_MODEL, hashApiKey, USER_MODEL } from './api-keys.js';
import type { Caller } from './caller.js';
import type { Level } from '../../common/levels.js';
import type { Sessions } from './sessions.js';

interface KeyRow {
  readonly id: number;
  readonly hash: string;
  readonly user_id: number;
  readonly username: string;
  readonly access_level: Level;
}

/** Every API key, in memory: a request costs no query, and keys work while the store is down. */
export class KeyCache {
  readonly #store: Store;
  readonly #sessions: Sessions;
  #callers = new Map<string, Caller>();
  #isStale = true;
  #loading: Promise<void> | undefined;

  constructor(store: Store, sessions: Sessions) {
    this.#store = store;
    this.#sessions = sessions;
  }

  /** Loads the keys, and again whenever any process changes a user or a key. */
  async start(hub: Hub): Promise<void> {
    const invalidate = (): void => {
      this.#isStale = true;
      this.#load().catch((error: unknown) => {
        this.#store.reportOutage(error);
        void this.#store.whenUp().then(invalidate);
      });
    };
    for (const { type } of [USER_MODEL, API_KEY_MODEL]) hub.listenToModel(type, invalidate);
    hub.onGap(invalidate);
    await this.#load();
  }

  /** Undefined while the copy is current. Otherwise wait for it before trusting any key or token. */
  get pending(): Promise<void> | undefined {
    if (!this.#isStale && this.#loading === undefined) return undefined;
    return this.#load().catch((error: unknown) => Promise.reject(unavailable(error)));
  }

  find(key: string): Caller | undefined {
    return this.#callers.get(hashApiKey(key));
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
          select api_keys.id, hash, user_id, username, access_level from api_keys join users on users.id = user_id`,
        );
      } catch (error) {
        this.#isStale = true;
        throw error;
      }
    }
  }

  /** A key whose user has changed loses its sessions too, since they carry the old level. */
  #replace(rows: readonly KeyRow[]): void {
    const before = this.#callers;
    this.#callers = new Map(
      rows.map((row) => [
        row.hash,
        { username: row.username, level: row.access_level, userId: row.user_id, credential: `key:${row.id}` },
      ]),
    );
    for (const [hash, caller] of before) {
      if (!isDeepStrictEqual(caller, this.#callers.get(hash)))
        this.#sessions.revokeCredential(caller.credential);
    }
  }
}
