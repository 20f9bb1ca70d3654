import type { Phrase } from '../../common/phrase.js';

/** What a fleet shares, and a host may have under the same name. */
export const CLASH_KINDS = ['users', 'channels', 'options', 'inventory', 'alerts'] as const;

export type ClashKind = (typeof CLASH_KINDS)[number];

export interface JoinRequest {
  /** With its password. */
  readonly url: string;
  /** Where these clash, the fleet's stays and takes the place of this host's. */
  readonly merge: readonly ClashKind[];
}

export interface Clash {
  readonly kind: ClashKind;
  readonly text: Phrase;
  /** `unclear` has no one counterpart in the fleet, so only a change on one side resolves it. */
  readonly state: 'open' | 'merged' | 'unclear';
}

export interface TableCount {
  readonly table: string;
  readonly rows: number;
  /** Why the rows stay behind; null if they move. */
  readonly left_because: string | null;
}

export interface JoinPlan {
  /** The daemons that the fleet has already. */
  readonly hosts: number;
  readonly tables: readonly TableCount[];
  readonly clashes: readonly Clash[];
  readonly notes: readonly Phrase[];
}

/** A row with each value as PostgreSQL prints it, so that whatever is not mapped arrives unchanged. */
export type TextRow = Record<string, string | null>;
