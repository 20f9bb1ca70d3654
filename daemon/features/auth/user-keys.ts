import { Refusal } from '../../common/errors.js';
import { moment } from '../../common/local-time.js';
import { phrase } from '../../common/phrase.js';
import type { Store } from '../../platform/store/store.js';
import { addApiKey, type ApiKey, apiKeyColumns, deleteApiKey, generateApiKey } from './api-keys.js';

const MAX_KEYS_PER_USER = 1000;

/** The API keys of each user. Only their hashes are stored. */
export class UserKeys {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Of one user, or of all. */
  async list(userId?: number): Promise<ApiKey[]> {
    const { sql } = this.#store;
    return await sql<ApiKey[]>`
      select ${apiKeyColumns(sql)} from api_keys where user_id = coalesce(${userId ?? null}, user_id) order by id`;
  }

  /** The only time that the key is known. Undefined if there is no such user. */
  async create(
    userId: number,
    name: string,
    expiresAt: number | null = null,
  ): Promise<{ id: number; key: string } | undefined> {
    if (expiresAt !== null && expiresAt * 1000 <= Date.now()) {
      const text = phrase`The key would have expired already, at ${moment(new Date(expiresAt * 1000))}`;
      throw new Refusal('invalid', text, { extra: { field: 'expires_at' } });
    }
    const key = generateApiKey();
    return await this.#store.write(async (tx) => {
      if ((await tx.sql`select from users where id = ${userId} for update`).count === 0) return undefined;
      const [{ count }] = await tx.sql<
        [{ count: number }]
      >`select count(*) from api_keys where user_id = ${userId}`;
      if (count >= MAX_KEYS_PER_USER) {
        throw new Refusal(
          'conflict',
          phrase`The user already has ${MAX_KEYS_PER_USER} keys, which is the limit`,
        );
      }
      return { id: await addApiKey(tx, userId, key, name, expiresAt), key };
    });
  }

  /** With `userId`, only a key of that user. */
  revoke(id: number, userId?: number): Promise<boolean> {
    return this.#store.write((tx) => deleteApiKey(tx, id, userId));
  }
}
