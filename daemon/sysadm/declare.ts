import type { z } from 'zod';
import type { Caller } from '../auth/caller.js';
import type { Level } from '../auth/levels.js';
import type { Peer } from '../net/types.js';

export interface ActionContext {
  readonly caller: Caller;
  readonly peer: Peer;
}

/** One action of a class. The permission check, the input check and `rpc/query` all come from this. */
export interface Action<Input = unknown> {
  readonly level: Level;
  /** Whether it changes anything. `rpc/query` says `read/write` to a caller who may run such an action. */
  readonly writes: boolean;
  /** Checks the request's `args`, from which `action` has been removed. */
  readonly input: z.ZodType<Input>;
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
