import type { z } from 'zod';
import type { AuditHints } from '../../features/audit/types.js';
import type { Caller } from '../../features/auth/caller.js';
import type { Level } from '../../common/levels.js';
import type { Session } from '../../features/auth/sessions.js';
import type { Peer } from '../../platform/net/types.js';
import type { Dialect } from './dialects.js';

export interface ActionContext {
  readonly caller: Caller;
  readonly peer: Peer;
  readonly dialect: Dialect;
  /** From a page of the original graphical client, which cannot add an argument such as `force`. */
  readonly isGraphical?: boolean;
  /** Over REST, where arguments in the URL are a mistake. */
  readonly urlQuery?: URLSearchParams;
}

export interface ActionAuditHints<Input> extends AuditHints<Input> {
  /** In plain words, such as `Destroy a snapshot`. */
  readonly summary?: string;
  /** The values before the change, from memory: the action runs in the same turn. */
  old?(input: Input): object | undefined;
}

/** One action of a class. The permission check, the input check, the audit record and `rpc/query` all come from this. */
export interface Action<Input = unknown> {
  readonly level: Level;
  /** Whether it changes anything. `rpc/query` says `read/write` to a caller who may run such an action. */
  readonly writes: boolean;
  /** For an action that keeps its calls in order by itself: those sent in a row on one socket then run together. */
  readonly groups?: true;
  /** Checks the request's `args`, from which `action` has been removed. */
  readonly input: z.ZodType<Input>;
  /** An action that writes is recorded with or without these. */
  readonly audit?: ActionAuditHints<Input>;
  /** Returns the `args` of the reply. */
  run(input: Input, context: ActionContext): unknown;
}

/** What answers at one `namespace` and `name`, such as `sysadm/zfs`. */
export interface SysadmClass {
  readonly path: `${string}/${string}`;
  /** False where this host cannot serve it. Asked at each request, so keep it cheap. */
  available?(): boolean;
  readonly actions: Readonly<Record<string, Action>>;
}

/** Ties the type of `run`'s input to the schema. */
export function action<Input>(declaration: Action<Input>): Action {
  return declaration;
}

/** The socket that a call came on. One object per socket, so it can key a WeakMap. */
export interface CallSocket {
  /** The `Origin` header of the upgrade request. */
  readonly origin: string | undefined;
  /** Whether the peer answers a ping that it could not have foreseen. */
  confirmAlive(): Promise<boolean>;
}

export interface LoginContext {
  readonly peer: Peer;
  readonly origin: string | undefined;
  /** Absent over REST. */
  readonly socket: CallSocket | undefined;
}

/** A way to log in, such as `rpc/auth`. Requests sent behind it wait for it. */
export interface Login {
  readonly path: `${string}/${string}`;
  /** Ends with a session, or with the `args` of a reply that asks for a further stage. */
  run(args: unknown, context: LoginContext): Promise<Session | { readonly reply: unknown }>;
}

/** Checks the name and password that come with one REST call. */
export type BasicLogin = (username: string, password: string, context: LoginContext) => Promise<Caller>;

/** How one topic's events look on the wire. */
export interface TopicDescription {
  /** Turns an event's data into its `args`. */
  render(data: unknown, dialect: Dialect): object;
  /** The data that a new subscriber is greeted with, if any. */
  current?(): unknown;
}
