import { createPublicKey, type KeyObject } from 'node:crypto';
import type { Hub } from '../../../platform/store/journal/hub.js';
import type { ModelChange } from '../../../platform/store/journal/types.js';
import { unavailable } from '../../../platform/store/outage.js';
import type { Store } from '../../../platform/store/store.js';
import { USER_MODEL } from '../api-keys.js';
import type { Sessions } from '../sessions.js';
import type { User } from '../users.js';
import type { KeyDirectory } from './directory.js';
import type { KeyRow, KeyRows } from './key-rows.js';
import { isSameOwner } from './owner.js';
import type { PublicKey } from '../../../platform/net/public-key.js';

export interface RegisteredKey extends KeyRow, PublicKey {}

export function keyCredential(checksum: string): string {
  return `ssl:${checksum}`;
}

function grantsTheSame(key: KeyRow, other: Pick<KeyRow, 'owner' | 'level'> | undefined): boolean {
  return other !== undefined && isSameOwner(key.owner, other.owner) && key.level === other.level;
}

/** Parsing is slow enough to show at start-up, so it waits for the first login. */
function fromRow(row: KeyRow): RegisteredKey {
  let parsed: KeyObject | undefined;
  return {
    ...row,
    encoded: Buffer.from(row.pem).toString('base64'),
    get key() {
      return (parsed ??= createPublicKey(row.pem));
    },
  };
}

/** The registered keys, in memory: they work while the store is down. A key that changes loses its sessions. */
export class KeyRing implements KeyDirectory {
  readonly #rows: KeyRows;
  readonly #store: Store;
  readonly #sessions: Sessions;
  #keys = new Map<string, RegisteredKey>();
  #loading: Promise<void> | undefined;
  readonly #listeners: (() => void)[] = [];

  constructor(rows: KeyRows, store: Store, sessions: Sessions) {
    this.#rows = rows;
    this.#store = store;
    this.#sessions = sessions;
  }

  follow(hub: Hub): void {
    hub.listenToModel(USER_MODEL.type, (change) => this.#onUserChange(change));
    hub.onGap(() => void this.reload());
  }

  all(): RegisteredKey[] {
    return [...this.#keys.values()];
  }

  byChecksum(checksum: string): RegisteredKey | undefined {
    return this.#keys.get(checksum);
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** Wait for this before trusting a key. It rejects while a change is known that could not be read. */
  whenCurrent(): Promise<void> {
    return this.#loading ?? Promise.reject(unavailable());
  }

  /** After a failure it tries again by itself. */
  reload(): Promise<void> {
    const loading = (this.#loading ?? Promise.resolve())
      .catch(() => undefined)
      .then(async () => this.#replace(await this.#rows.list()))
      .catch((error: unknown) => {
        this.#store.reportOutage(error);
        throw unavailable(error);
      });
    loading.catch(async () => {
      await this.#store.whenUp();
      if (this.#loading === loading) void this.reload();
    });
    return (this.#loading = loading);
  }

  /** An outage that cut off a commit leaves open whether it happened. */
  reloadAfterOutage(): void {
    if (!this.#store.isUp) void this.#store.whenUp().then(() => void this.reload());
  }

  /** Ends sessions in the turn of the change itself, so that no request gets in before the reload. */
  #onUserChange(change: ModelChange): void {
    const user = change.event === 'object' ? (change.object as User) : undefined;
    const userId = change.event === 'object' ? user?.id : change.id;
    const now = user && { owner: { username: user.username, userId }, level: user.access_level };
    for (const key of this.#keys.values()) {
      if (key.owner.userId !== userId || grantsTheSame(key, now)) continue;
      this.#sessions.revokeCredential(keyCredential(key.checksum));
    }
    void this.reload();
  }

  #replace(rows: readonly KeyRow[]): void {
    const before = this.#keys;
    const keep = (row: KeyRow): RegisteredKey => {
      const known = before.get(row.checksum);
      return known?.pem === row.pem && grantsTheSame(known, row) ? Object.assign(known, row) : fromRow(row);
    };
    this.#keys = new Map(rows.map((row) => [row.checksum, keep(row)]));
    const changed = [...before.values()].filter((key) => this.#keys.get(key.checksum) !== key);
    for (const key of changed) this.#sessions.revokeCredential(keyCredential(key.checksum));
    if (changed.length === 0 && before.size === this.#keys.size) return;
    for (const listener of this.#listeners) listener();
  }
}
