import type { Level } from '../../common/levels.js';
import type { Caller } from '../auth/caller.js';
import type { Phrase } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';

/** From the least to the most severe. */
export const SEVERITIES = ['INFO', 'REPORT', 'WARNING', 'PROBLEM'] as const;

export type Severity = (typeof SEVERITIES)[number];

/** A paragraph of details: a sentence to translate, or a program's output to show as it is. Neither is HTML. */
export type Paragraph = Phrase | { readonly preformatted: string };

export interface Button {
  readonly label: Phrase;
  /** `__server_action`, `_client_action` or a URL. */
  readonly action: string;
}

/** `host` keys belong to this daemon alone. `fleet` keys are shared: any daemon may raise or clear them. */
export type Scope = 'host' | 'fleet';

/** An alert that the daemon raises by itself. */
export interface BuiltInAlert {
  /** Made by `alertKey`. */
  readonly key: string;
  readonly severity: Severity;
  readonly message: Phrase;
  readonly details?: readonly Paragraph[];
  readonly actions?: readonly Button[];
  /** Plain JSON for clients and server actions. Every level reads it, so it holds no secret. */
  readonly data?: Readonly<Record<string, unknown>>;
  /**
   * What went wrong, such as `DEGRADED` or the id of a failed run. A new cause or a higher severity notifies
   * again and brings a dismissed alert back. Any other change only updates the alert.
   */
  readonly cause?: string;
  /** For news that nothing will clear. Counts from the latest cause, and expiry acts as a dismissal. */
  readonly ttlSeconds?: number;
  /** `host` unless given. */
  readonly scope?: Scope;
  /** The machine that a `fleet` alert is about, if any. The alert is deleted along with it. */
  readonly machineId?: number;
}

export interface ServerAction {
  /** The least level that may run it. */
  readonly level: Level;
  /** Runs on the daemon whose host the alert is about. The caller gets what it throws as a 424. */
  run(
    alert: { readonly id: number; readonly key: string; readonly data: Readonly<Record<string, unknown>> },
    caller: Caller,
  ): Promise<void>;
}

/** A call that changes nothing writes nothing, so these suit every poll. */
export interface Raiser {
  raise(alert: BuiltInAlert): Promise<void>;
  /** The cause is gone. This also forgets a dismissal. */
  clear(key: string, scope?: Scope): Promise<void>;
  /** Raises these, and clears every other key of the family, those from before a restart too. */
  reconcile(family: string, current: readonly BuiltInAlert[], scope?: Scope): Promise<void>;
}

/**
 * What other features see of alerts. `raise`, `clear` and `reconcile` never reject and take effect in the order
 * of the calls. They resolve once stored, or at once while the store is down, and are then stored when it is back.
 */
export interface Alerts extends Raiser {
  /** The same three as part of the caller's transaction, with which they commit or fail. */
  within(tx: Transaction): Raiser;
  defineAction(name: `__${string}`, action: ServerAction): void;
  /** The current alerts about this host or about no host. */
  countBySeverity(): Promise<Record<Severity, number>>;
}
