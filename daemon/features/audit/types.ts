import type { Level } from '../../common/levels.js';

export const AUDIT_KINDS = ['change', 'login'] as const;

export type AuditKind = (typeof AUDIT_KINDS)[number];

/** After `refused` nothing has changed. After `failed`, a part may have. */
export const AUDIT_OUTCOMES = ['succeeded', 'refused', 'failed'] as const;

export type AuditOutcome = (typeof AUDIT_OUTCOMES)[number];

export type Values = Record<string, unknown>;

/** Who did it. A `Caller` will do. */
export interface Actor {
  readonly username: string;
  /** Names the key or the kind of login, such as `key:7`, and is no secret. */
  readonly credential?: string;
  readonly level?: Level;
}

/** What a route or an action may add to its audit record. Without one it is recorded all the same. */
export interface AuditHints<Input> {
  /** Names what is changed, such as `tank/home@monday`. */
  object?(input: Input): string;
  /** Fields whose text is no secret, beyond the usual ones in redact.ts. */
  readonly show?: readonly string[];
  /** Fields never to record, although their names look harmless. */
  readonly hide?: readonly string[];
  /** The new values, in place of the input. They are redacted too. A route's success also gives its answer. */
  values?(input: Input, answer?: Values): object;
}

/** An entry before the trail has stamped it. Its values have been redacted. */
export interface AuditDraft {
  readonly kind: AuditKind;
  /** Absent when nobody was logged in. */
  readonly actor: Actor | undefined;
  readonly address: string;
  /** Such as `DELETE /api/snapshots/` or `sysadm/lifepreserver removesnap`. */
  readonly action: string;
  readonly summary: string;
  readonly object?: string;
  readonly outcome: AuditOutcome;
  readonly reason?: string;
  readonly old?: Values;
  readonly new?: Values;
}

/** What is both stored and shown of an entry. */
export interface AuditFacts {
  readonly host: string;
  readonly kind: AuditKind;
  readonly username: string | null;
  readonly key: string | null;
  readonly address: string;
  readonly action: string;
  readonly summary: string;
  readonly object: string | null;
  readonly outcome: AuditOutcome;
  readonly reason: string | null;
  readonly old: Values | null;
  readonly new: Values | null;
}

export interface AuditEntry extends AuditFacts {
  readonly id: number;
  /** UNIX seconds. */
  readonly time: number;
  readonly machine_id: number;
}

/** A line for the log, in place of the usual one. */
export interface LogLine {
  readonly message: string;
  readonly fields: Values;
}

export interface AuditRecorder {
  /** Returns at once and never throws, whatever state the database and the disk are in. */
  record(draft: AuditDraft, line?: LogLine): void;
}
