import { errorCode, Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import { API_KEY_MODEL, USER_MODEL } from './api-keys.js';
import type { Level } from '../../common/levels.js';

const UNIQUE_VIOLATION = '23505';

/** One line, with nothing that could disguise it in a log. */
export const USERNAME = /^(?!\s)[^\p{C}\p{Zl}\p{Zp}]{1,100}(?<!\s)$/u;

export interface UserFields {
  readonly username: string;
  readonly access_level: Level;
}

export interface User extends UserFields {
  readonly id: number;
}

function explainDuplicate(error: unknown, username = ''): never {
  if (errorCode(error) !== UNIQUE_VIOLATION) throw error;
  throw new Refusal('conflict', phrase`There is already a user named ${quote(username)}`, {
    extra: { field: 'username' },
  });
}

/** Locks every admin, so that two who remove each other at once cannot both succeed. */
async function keepAnotherAdmin(tx: Transaction, leavingId: number): Promise<void> {
  const admins = await tx.sql<
    User[]
  >`select id from users where access_level = 'admin' order by id for update`;
  if (admins.length !== 1 || admins[0]?.id !== leavingId) return;
  throw new Refusal('conflict', phrase`This is the last admin. Make another user an admin first`);
}

/** The users who log in with API keys. Accounts of the host are not among them. */
export class Users {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async list(): Promise<User[]> {
    return await this.#store.sql<User[]>`select id, username, access_level from users order by id`;
  }

  async get(id: number): Promise<User | undefined> {
    return (await this.#store.sql<User[]>`select id, username, access_level from users where id = ${id}`)[0];
  }

  create(fields: UserFields): Promise<User> {
    return this.#store
      .write(async (tx) => {
        const [user] = await tx.sql<
          [User]
        >`insert into users ${tx.sql(fields)} returning id, username, access_level`;
        tx.publish(USER_MODEL, user, true);
        return user;
      })
      .catch((error: unknown) => explainDuplicate(error, fields.username));
  }

  update(id: number, patch: Partial<UserFields>): Promise<User | undefined> {
    if (Object.keys(patch).length === 0) return this.get(id);
    return this.#store
      .write(async (tx) => {
        if ((patch.access_level ?? 'admin') !== 'admin') await keepAnotherAdmin(tx, id);
        const [user] = await tx.sql<User[]>`
          update users set ${tx.sql(patch)} where id = ${id} returning id, username, access_level`;
        if (user !== undefined) tx.publish(USER_MODEL, user, false);
        return user;
      })
      .catch((error: unknown) => explainDuplicate(error, patch.username));
  }

  remove(id: number): Promise<boolean> {
    return this.#store.write(async (tx) => {
      await keepAnotherAdmin(tx, id);
      // With the row locked, no key can be added that would go unannounced.
      if ((await tx.sql`select from users where id = ${id} for update`).count === 0) return false;
      const keys = await tx.sql<{ id: number }[]>`delete from api_keys where user_id = ${id} returning id`;
      await tx.sql`delete from users where id = ${id}`;
      for (const key of keys) tx.publishDelete(API_KEY_MODEL, key.id);
      tx.publishDelete(USER_MODEL, id);
      return true;
    });
  }
}
