import type { ISql } from 'postgres';
import { type Change, isSatisfied } from './change.js';

/** Matches no fingerprint, so that the store is asked. */
const UNSURE = '?';
const MAX_KEYS_PER_FAMILY = 2000;

/** What this host has stored, so that a poll which finds nothing new does not reach the database at all. */
export class KnownAlerts {
  readonly #machineId: number;
  readonly #families = new Map<string, Map<string, string> | 'tooMany'>();

  constructor(machineId: number) {
    this.#machineId = machineId;
  }

  async load(sql: ISql): Promise<void> {
    const rows = await sql<{ family: string; key: string; fingerprint: string }[]>`
      select family, key, fingerprint from alerts where owner = ${this.#machineId} and family is not null`;
    for (const { family, key, fingerprint } of rows) this.#set(family, key, fingerprint);
  }

  /** False when in doubt, and always for keys that other daemons may write. */
  satisfies(change: Change): boolean {
    // The row of an alert with a ttl goes away by itself in the end.
    if (change.raised.some(({ ttl }) => ttl !== null)) return false;
    const known = this.#families.get(change.family) ?? new Map<string, string>();
    return change.owner === this.#machineId && known !== 'tooMany' && isSatisfied(change, known);
  }

  /** The change is committed. */
  record(change: Change): void {
    if (change.owner !== this.#machineId) return;
    const known = this.#families.get(change.family);
    // Its verdicts may have kept some.
    if (known instanceof Map && (change.key !== undefined || !change.absent)) {
      for (const key of this.#coveredKeys(change)) if (known.get(key) !== UNSURE) known.delete(key);
    }
    for (const { key, fingerprint } of change.raised) this.#set(change.family, key, fingerprint);
  }

  /** The change is in a transaction whose end we may not see. The doubt stays, since that may outlast later changes. */
  doubt(change: Change): void {
    if (change.owner !== this.#machineId) return;
    const keys = [...this.#coveredKeys(change), ...change.raised.map(({ key }) => key)];
    for (const key of keys) this.#set(change.family, key, UNSURE);
  }

  #coveredKeys({ family, key }: Change): string[] {
    const known = this.#families.get(family);
    if (!(known instanceof Map)) return [];
    if (key === undefined) return [...known.keys()];
    return known.has(key) ? [key] : [];
  }

  #set(family: string, key: string, fingerprint: string): void {
    const known = this.#families.get(family) ?? new Map<string, string>();
    if (known === 'tooMany' || known.get(key) === UNSURE) return;
    known.set(key, fingerprint);
    this.#families.set(family, known.size > MAX_KEYS_PER_FAMILY ? 'tooMany' : known);
  }
}
