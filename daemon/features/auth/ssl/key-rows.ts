import type { ISql } from 'postgres';
import { Refusal } from '../../../common/errors.js';
import type { Store } from '../../../platform/store/store.js';
import type { Level } from '../../../common/levels.js';
import { isSameOwner, type Owner } from './owner.js';
import type { PublicKey } from '../../../platform/net/public-key.js';

export const MAX_KEYS_PER_OWNER = 100;
/** A login names no key, so a failed one tries them all. */
export const MAX_KEYS_PER_HOST = 2000;

export interface KeyLabel {
  readonly nickname: string;
  readonly email: string;
}

export interface KeyRow extends KeyLabel {
  readonly checksum: string;
  readonly pem: string;
  readonly registeredAt: Date;
  readonly owner: Owner;
  /** Of a user of the API. A host account's level is asked of the host. */
  readonly level: Level | null;
}

/** This host's rows of `ssl_keys`. */
export class KeyRows {
  readonly #store: Store;
  readonly #machineId: number;

  constructor(store: Store, machineId: number) {
    this.#store = store;
    this.#machineId = machineId;
  }

  async list(sql: ISql = this.#store.sql): Promise<KeyRow[]> {
    return await sql<KeyRow[]>`
      select checksum, pem, nickname, email, registered_at as "registeredAt", access_level as level,
        json_strip_nulls(json_build_object(
          'username', coalesce(account, username), 'userId', user_id, 'uid', account_uid)) as owner
      from ssl_keys left join users on users.id = user_id
      where machine_id = ${this.#machineId} order by registered_at, checksum`;
  }

  /** Registering a key again changes only its label. */
  add({ checksum, pem }: PublicKey, owner: Owner, { nickname, email }: KeyLabel): Promise<void> {
    return this.#store.write(async ({ sql }) => {
      // One at a time, or the limits could be passed.
      await sql`select from machines where id = ${this.#machineId} for no key update`;
      requireRoom(await this.list(sql), { checksum, pem, owner });
      const account = owner.userId === undefined ? owner.username : null;
      await sql`
        insert into ssl_keys (machine_id, checksum, pem, user_id, account, account_uid, nickname, email)
        values (${this.#machineId}, ${checksum}, ${pem}, ${owner.userId ?? null}, ${account}, ${owner.uid ?? null},
          ${nickname}, ${email})
        on conflict (machine_id, checksum) do update set nickname = excluded.nickname, email = excluded.email`;
    });
  }

  async remove(checksum: string): Promise<void> {
    await this.#store.write(
      ({ sql }) => sql`delete from ssl_keys where machine_id = ${this.#machineId} and checksum = ${checksum}`,
    );
  }
}

function requireRoom(rows: readonly KeyRow[], key: Pick<KeyRow, 'checksum' | 'pem' | 'owner'>): void {
  const known = rows.find((row) => row.checksum === key.checksum);
  if (known !== undefined) {
    if (known.pem === key.pem && isSameOwner(known.owner, key.owner)) return;
    throw new Refusal('conflict', 'This key is registered to another user. It must be revoked first');
  }
  if (rows.filter((row) => isSameOwner(row.owner, key.owner)).length >= MAX_KEYS_PER_OWNER) {
    throw new Refusal('conflict', `The user already has ${MAX_KEYS_PER_OWNER} keys, which is the limit`);
  }
  if (rows.length >= MAX_KEYS_PER_HOST) {
    throw new Refusal('conflict', `This host already has ${MAX_KEYS_PER_HOST} keys, which is the limit`);
  }
}
