import type { Role } from '../../platform/tunnel/protocol.js';

export interface Listed {
  readonly id: string;
  readonly role: Role;
}

interface Entry {
  checksums: ReadonlySet<string>;
  /** The peers that it sees, each with the number of checksums that they share. */
  readonly shared: Map<string, number>;
}

/** Who sees whom. Peers are indexed by checksum, so a change touches only those that it concerns. */
export class Directory {
  readonly #onListChange: (peerId: string) => void;
  readonly #entries = new Map<string, Entry>();
  readonly #holders: Record<Role, Map<string, Map<string, Entry>>> = {
    server: new Map(),
    client: new Map(),
  };

  constructor(onListChange: (peerId: string) => void) {
    this.#onListChange = onListChange;
  }

  /** Adds the peer, or replaces its checksums. */
  set(peer: Listed, checksums: ReadonlySet<string>): void {
    const entry = this.#entries.get(peer.id) ?? { checksums: new Set(), shared: new Map() };
    this.#entries.set(peer.id, entry);
    // Additions first: a pair that swaps one shared key for another never stops seeing each other.
    for (const checksum of checksums) {
      if (!entry.checksums.has(checksum)) this.#hold(peer, entry, checksum, 1);
    }
    for (const checksum of entry.checksums) {
      if (!checksums.has(checksum)) this.#hold(peer, entry, checksum, -1);
    }
    entry.checksums = checksums;
  }

  remove(peer: Listed): void {
    this.set(peer, new Set());
    this.#entries.delete(peer.id);
  }

  sees(peerId: string, otherId: string): boolean {
    return this.#entries.get(peerId)?.shared.has(otherId) ?? false;
  }

  listFor(peerId: string): string[] {
    return [...(this.#entries.get(peerId)?.shared.keys() ?? [])];
  }

  #hold(peer: Listed, entry: Entry, checksum: string, step: 1 | -1): void {
    const ownSide = this.#holders[peer.role];
    const holders = ownSide.get(checksum) ?? new Map<string, Entry>();
    if (step > 0) holders.set(peer.id, entry);
    else holders.delete(peer.id);
    if (holders.size > 0) ownSide.set(checksum, holders);
    else ownSide.delete(checksum);

    const otherSide = this.#holders[peer.role === 'server' ? 'client' : 'server'];
    for (const [otherId, other] of otherSide.get(checksum) ?? []) {
      this.#count(peer.id, entry, otherId, step);
      this.#count(otherId, other, peer.id, step);
    }
  }

  #count(peerId: string, { shared }: Entry, otherId: string, step: 1 | -1): void {
    const before = shared.get(otherId) ?? 0;
    if (before + step > 0) shared.set(otherId, before + step);
    else shared.delete(otherId);
    if (before === 0 || before + step === 0) this.#onListChange(peerId);
  }
}
