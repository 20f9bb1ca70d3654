import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { Model } from '../../platform/store/journal/types.js';
import type { Store } from '../../platform/store/store.js';
import { chooseKind, type OptionKind, type OptionValue } from './kinds.js';
import { hashPassword, matchesPassword } from './password.js';

export const OPTION_MODEL: Model = { type: 'Option', level: 'audit' };

const MAX_OPTIONS = 1000;
/** `notify_channels` is the path of another model. */
const VALID_KEY = /^(?!notify_channels$)[a-z][\w.-]{0,99}$/i;

export interface OptionRow {
  readonly key: string;
  readonly kind: OptionKind;
  readonly value: OptionValue;
}

function shown({ key, value, kind }: OptionRow): OptionRow {
  return { key, value: kind === 'password' ? true : value, kind };
}

/** Typed values by key, shared by every daemon on the database. */
export class OptionStore {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async list(): Promise<OptionRow[]> {
    return (await this.#store.sql<OptionRow[]>`select key, kind, value from options order by key`).map(shown);
  }

  async get(key: string): Promise<OptionRow | undefined> {
    const row = await this.#find(key);
    return row && shown(row);
  }

  async set(key: string, value: OptionValue, askedKind?: OptionKind): Promise<OptionRow> {
    if (!VALID_KEY.test(key)) {
      const text = phrase`The key ${quote(key)} must be a letter and then up to 99 letters, digits, dots, dashes or underscores`;
      throw new Refusal('invalid', text, { extra: { field: 'key' } });
    }
    return await this.#store.write(async (tx) => {
      // A row that is not there yet cannot be locked, and two writers must agree on its kind.
      await tx.sql`lock table options in share row exclusive mode`;
      const [{ count, stored }] = await tx.sql<[{ count: number; stored: OptionKind | null }]>`
        select count(*), min(kind) filter (where key = ${key}) as stored from options`;
      if (stored === null && count >= MAX_OPTIONS) {
        throw new Refusal('conflict', phrase`There are already ${MAX_OPTIONS} options, which is the limit`);
      }
      const kind = chooseKind(key, value, askedKind, stored ?? undefined);
      const kept = kind === 'password' ? await hashPassword(String(value)) : value;
      await tx.sql`
        insert into options (key, kind, value) values (${key}, ${kind}, ${JSON.stringify(kept)}::text::jsonb)
        on conflict (key) do update set kind = excluded.kind, value = excluded.value`;
      const option = shown({ key, kind, value });
      tx.publish(OPTION_MODEL, option, stored === null);
      return option;
    });
  }

  /** An option has no number for a `delete` message, so it is published with nothing in it. */
  clear(key: string): Promise<void> {
    return this.#store.write(async (tx) => {
      const { count } = await tx.sql`delete from options where key = ${key}`;
      if (count > 0) tx.publish(OPTION_MODEL, { key, value: null, kind: null }, false);
    });
  }

  /** Undefined unless the option is a password. */
  async checkPassword(key: string, password: string): Promise<boolean | undefined> {
    const row = await this.#find(key);
    return row?.kind === 'password' ? matchesPassword(password, String(row.value)) : undefined;
  }

  async #find(key: string): Promise<OptionRow | undefined> {
    return (await this.#store.sql<OptionRow[]>`select key, kind, value from options where key = ${key}`)[0];
  }
}
