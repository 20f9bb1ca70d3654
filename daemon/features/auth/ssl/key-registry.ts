import type { Logger } from 'pino';
import { Refusal } from '../../../common/errors.js';
import type { Caller } from '../caller.js';
import { requireLevel } from '../../../common/levels.js';
import type { Users } from '../users.js';
import type { KeyRing, RegisteredKey } from './key-ring.js';
import type { KeyLabel, KeyRows } from './key-rows.js';
import { findOwner, isSameOwner, type Owner, type OwnerKind } from './owner.js';
import type { PublicKey } from '../../../platform/net/public-key.js';

/** Whose key it is, where that is not the caller. */
export interface OwnerName {
  readonly user?: string;
  readonly kind?: OwnerKind;
}

/** Who may register, see and revoke which keys: users their own, and admins anyone's. */
export class KeyRegistry {
  readonly #rows: KeyRows;
  readonly #ring: KeyRing;
  readonly #users: Users;
  readonly #log: Logger;

  constructor(rows: KeyRows, ring: KeyRing, users: Users, log: Logger) {
    this.#rows = rows;
    this.#ring = ring;
    this.#users = users;
    this.#log = log;
  }

  visibleTo(caller: Caller): RegisteredKey[] {
    return this.#ring.all().filter((key) => caller.level === 'admin' || isSameOwner(key.owner, caller));
  }

  async register(caller: Caller, key: PublicKey, label: KeyLabel, name: OwnerName): Promise<void> {
    const owner = await this.#ownerFor(caller, name);
    await this.#change(this.#rows.add(key, owner, label));
    this.#log.info(
      { user: caller.username, owner: owner.username, checksum: key.checksum },
      'Registered a key',
    );
  }

  async revoke(caller: Caller, checksum: string, user: string | undefined): Promise<void> {
    if (user && user !== caller.username) requireLevel(caller.level, 'admin');
    const key = this.visibleTo(caller).find((known) => known.checksum === checksum);
    if (key === undefined || (user && key.owner.username !== user)) {
      throw new Refusal('notFound', 'This key is not registered to that user');
    }
    await this.#change(this.#rows.remove(checksum));
    this.#log.info({ user: caller.username, owner: key.owner.username, checksum }, 'Revoked a key');
  }

  async #ownerFor(caller: Caller, { user, kind }: OwnerName): Promise<Owner> {
    const ownKind = caller.userId === undefined ? 'host' : 'api';
    const isOwn = !user || (user === caller.username && (kind ?? ownKind) === ownKind);
    if (isOwn && (caller.userId ?? caller.uid) !== undefined) return caller;
    // An account of another host of the fleet is not the account of that name here.
    if (!user)
      throw new Refusal('invalid', 'You are logged in on another host, so name the user of this one');
    requireLevel(caller.level, 'admin');
    return await findOwner(this.#users, user, kind);
  }

  async #change(write: Promise<void>): Promise<void> {
    try {
      await write;
    } catch (error) {
      this.#ring.reloadAfterOutage();
      throw error;
    }
    await this.#ring.reload();
  }
}
