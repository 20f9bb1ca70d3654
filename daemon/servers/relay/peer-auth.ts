import type { Logger } from 'pino';
import { Lockout, type LockoutSettings } from '../../features/auth/lockout/lockout.js';
import { networkOf } from '../../features/auth/lockout/networks.js';
import type { Challenge } from '../../platform/net/key-challenge.js';
import { Refusal } from '../../common/errors.js';
import type { AllowedKeys } from './allowed-keys.js';
import type { AllowedKey } from './key-folder.js';
import { MAX_CHECKSUM_LENGTH, MAX_GUESTS } from './limits.js';

export interface GuardSettings extends LockoutSettings {
  readonly MAX_ANONYMOUS_SOCKETS: number;
}

/** Decides who gets in: counts the sockets that have not logged in, and judges their proofs. */
export class PeerAuth {
  readonly #settings: GuardSettings;
  readonly #keys: AllowedKeys;
  readonly #log: Logger;
  readonly #lockout: Lockout;
  readonly #guestsBySource = new Map<string, number>();
  #guests = 0;

  constructor(settings: GuardSettings, keys: AllowedKeys, log: Logger) {
    this.#settings = settings;
    this.#keys = keys;
    this.#log = log;
    this.#lockout = new Lockout(settings);
    this.#lockout.onLock(({ source }) => log.warn({ source }, 'Locked out an address after failed logins'));
  }

  /** Throws a refusal if this address may not open another socket. */
  checkRoom(address: string): void {
    const limit = this.#settings.MAX_ANONYMOUS_SOCKETS;
    if ((this.#guestsBySource.get(sourceOf(address)) ?? 0) >= limit) {
      throw new Refusal('tooMany', `${limit} sockets from this address have yet to log in`);
    }
    if (this.#guests >= MAX_GUESTS)
      throw new Refusal('unavailable', `${MAX_GUESTS} sockets have yet to log in`);
  }

  countGuest(address: string, step: 1 | -1): void {
    const source = sourceOf(address);
    const count = (this.#guestsBySource.get(source) ?? 0) + step;
    if (count > 0) this.#guestsBySource.set(source, count);
    else this.#guestsBySource.delete(source);
    this.#guests += step;
  }

  /** `named` is the checksum of the key, if the peer gave it. Without it every allowed key is tried. */
  async admit(address: string, challenge: Challenge, answer: string, named?: string): Promise<AllowedKey> {
    await this.#keys.catchUp();
    this.#lockout.check({ address });
    const candidates = named === undefined ? this.#keys.all() : [this.#keys.find(named) ?? []].flat();
    const signer = await challenge.findSigner(answer, candidates);
    // It may have been revoked while the keys were tried.
    if (signer !== undefined && this.#keys.find(signer.checksum) !== undefined) {
      this.#lockout.succeeded({ address });
      return signer;
    }
    // A server that keeps dialling with one key counts once, and so does not lock out its neighbours.
    const fingerprint = named?.slice(0, MAX_CHECKSUM_LENGTH);
    this.#lockout.failed({ address, fingerprint });
    this.#log.warn({ address, checksum: fingerprint }, 'Refused a login');
    throw new Refusal('unauthenticated', 'No key that this bridge allows has answered an open challenge');
  }

  /** Servers that dialled before their keys were allowed should not have to wait out a lock. */
  liftLocks(): void {
    for (const { source } of this.#lockout.locks()) this.#lockout.unlock(source);
  }
}

function sourceOf(address: string): string {
  return address.includes(':') ? (networkOf(address) ?? address) : address;
}
