import type { PublicKey } from '../../../platform/net/public-key.js';

/** The keys that users have registered on this host, as the uplink to a bridge sees them. */
export interface KeyDirectory {
  /** From memory, so it also answers while the store is down. */
  all(): readonly PublicKey[];
  byChecksum(checksum: string): PublicKey | undefined;
  /** Called after a key was registered or revoked. */
  onChange(listener: () => void): void;
}
