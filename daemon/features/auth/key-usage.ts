import { within } from '../../common/within.js';
import type { Store } from '../../platform/store/store.js';
import { keyIdOf } from './api-keys.js';
import type { Sessions } from './sessions.js';

/** A key that is used all the time costs one write in this time. */
const SAVE_INTERVAL_MS = 60_000;
const FIRST_SAVE_MS = 200;
const SAVE_TIMEOUT_MS = 2000;

/** Keeps `last_used_at` of the API keys current, without a query for each request. */
export class KeyUsage {
  readonly #store: Store;
  readonly #sessions: Sessions;
  /** By credential, on the clock of `performance.now()`. */
  readonly #usedAt = new Map<string, number>();
  readonly #savedAt = new Map<string, number>();
  readonly #interval = setInterval(() => void this.save(), SAVE_INTERVAL_MS).unref();
  #timer: NodeJS.Timeout | undefined;

  constructor(store: Store, sessions: Sessions) {
    this.#store = store;
    this.#sessions = sessions;
  }

  note(credential: string): void {
    if (!this.#usedAt.has(credential))
      this.#timer ??= setTimeout(() => void this.save(), FIRST_SAVE_MS).unref();
    this.#usedAt.set(credential, performance.now());
  }

  forget(credential: string): void {
    this.#usedAt.delete(credential);
    this.#savedAt.delete(credential);
  }

  /** Never rejects. What cannot be saved now waits for the next time. */
  async save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // A socket or a token that was opened with a key goes on using that key.
    const fresh = [...this.#usedAt]
      .map(([credential, at]) => ({ credential, at: Math.max(at, this.#sessions.lastUseOf(credential)) }))
      .filter(({ credential, at }) => at > (this.#savedAt.get(credential) ?? 0));
    if (fresh.length === 0 || !this.#store.isUp) return;
    await within(SAVE_TIMEOUT_MS, this.#write(fresh)).catch(() => undefined);
  }

  async stop(): Promise<void> {
    clearInterval(this.#interval);
    await this.save();
  }

  async #write(uses: readonly { credential: string; at: number }[]): Promise<void> {
    const rows = uses.map(({ credential, at }) => ({
      id: keyIdOf(credential),
      age: (performance.now() - at) / 1000,
    }));
    // Another host may have seen a later use. A time in the future is from a clock that was wrong.
    await this.#store.sql`
      update api_keys set last_used_at = now() - make_interval(secs => age)
      from json_to_recordset(${JSON.stringify(rows)}::text::json) as used (id bigint, age float8)
      where api_keys.id = used.id and (last_used_at between now() - make_interval(secs => age) and now()) is not true`;
    for (const { credential, at } of uses) this.#savedAt.set(credential, at);
  }
}
