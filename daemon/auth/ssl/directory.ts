import type { Caller } from '../caller.js';
import type { PublicKey } from './public-key.js';

/** The keys that users have registered on this host, as the uplink to a bridge sees them. */
export interface KeyDirectory {
  /** From memory, so it also answers while the store is down. */
  all(): readonly PublicKey[];
  byChecksum(checksum: string): PublicKey | undefined;
  /** What the key's user may do today. Undefined for an unknown key, or a user who may no longer log in. */
  callerFor(checksum: string): Promise<Caller | undefined>;
  /** Called after a key was registered or revoked. */
  onChange(listener: () => void): void;
}
