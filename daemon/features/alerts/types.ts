import type { Level } from '../../common/levels.js';
import type { Caller } from '../auth/caller.js';
import type { Phrase } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';

/** From the least to the most severe. */
export const SEVERITIES = ['INFO', 'REPORT', 'WARNING', 'PROBLEM'] as const;

export type Severity = (typeof SEVERITIES)[number];

export function isAbove(severity: Severity, other: Severity): boolean {
  return SEVERITIES.indexOf(severity) > SEVERITIES.indexOf(other);
}

/** A paragraph of details: a sentence to translate, or a program's output to show as it is. Neither is HTML. */
export type Paragraph = Phrase | { readonly preformatted: string };

export interface Button {
  readonly label: Phrase;
  /** `__server_action`, `_client_action` or a URL. */
  readonly action: string;
}

/**
 * `host` keys belong to this daemon alone, and are raised and sent without the database. `fleet` keys live in the
 * database: any daemon may raise or clear them.
 */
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
   * What went wrong, such as `DEGRADED` with the failed disks. A new cause or a higher severity notifies
   * again and brings a dismissed alert back. Any other change only updates the alert.
   */
  readonly cause?: string;
  /**
   * Names one of many like events, such as the id of a failed run. A new one is counted in `times_seen` and brings
   * a dismissed alert back, but sends nothing while the alert is open. With it, `times_seen` counts nothing else.
   */
  readonly occurrence?: string;
  /**
   * How bad it is, on a scale where twice as much is markedly worse: a count of errors, or 1 / the free share.
   * A dismissed alert comes back, and notifies, at twice the magnitude that it was dismissed with.
   */
  readonly magnitude?: number;
  /** What will be true once it clears, such as "Pool tank is ONLINE again". The call that clears it may know better. */
  readonly recovery?: Phrase;
  /** For an event that nothing will clear. Counts from the latest cause or occurrence. Expiry acts as a dismissal. */
  readonly ttlSeconds?: number;
  /** It goes to every channel, whatever its `min_severity`. */
  readonly toEveryChannel?: boolean;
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

/**
 * What a reading says of an open alert that it does not raise.
 * - `clear`, or a phrase that says what is true now: the cause is seen to be gone.
 * - `keep`: it could not be read, or is not yet clear of its threshold. The alert stays as it is.
 * - `forget`: an admin deleted what it is about. It goes without a recovery message.
 */
export type Verdict = 'clear' | 'keep' | 'forget' | Phrase;

export interface ClearOptions {
  readonly scope?: Scope;
  /** In place of the alert's own `recovery`. */
  readonly recovery?: Phrase;
}

export interface ReconcileOptions {
  readonly scope?: Scope;
  /** Judges each alert of the family that is open or dismissed and not among the current ones. By default, `clear`. */
  readonly absent?: (alert: Required<Pick<BuiltInAlert, 'key' | 'data'>>) => Verdict;
}

/** A call that changes nothing writes nothing, so these suit every poll. */
export interface Raiser {
  raise(alert: BuiltInAlert): Promise<void>;
  /** A reading shows that the cause is gone. This also ends a dismissal. */
  clear(key: string, options?: Scope | ClearOptions): Promise<void>;
  /** What the alert is about was deleted or forgotten by an admin. It goes without a recovery message. */
  forget(key: string, scope?: Scope): Promise<void>;
  /** Raises these, and clears every other key of the family, those from before a restart too. */
  reconcile(
    family: string,
    current: readonly BuiltInAlert[],
    options?: Scope | ReconcileOptions,
  ): Promise<void>;
}

/**
 * What other features see of alerts. The calls of `Raiser` never reject and take effect in the order
 * of the calls, for a `host` key at once. They resolve once it would outlast a crash, or after a few seconds at most.
 */
export interface Alerts extends Raiser {
  /** The same calls as part of the caller's transaction, with which they commit or fail. */
  within(tx: Transaction): Raiser;
  defineAction(name: `__${string}`, action: ServerAction): void;
  /** The current alerts about this host or about no host. */
  countBySeverity(): Promise<Record<Severity, number>>;
}
