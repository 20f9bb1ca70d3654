import { hostname } from 'node:os';
import type { AuditRecorder } from '../../features/audit/types.js';
import type { Caller } from '../../features/auth/caller.js';
import { holdsLevel, requireLevel } from '../../common/levels.js';
import { Refusal } from '../../common/errors.js';
import { isJsonObject } from '../../common/json.js';
import { quote } from '../../common/phrase.js';
import type { Peer } from '../../platform/net/types.js';
import { ActionAudit } from './action-audit.js';
import type { Action, ActionContext, BasicLogin, Login, SysadmClass } from './declare.js';
import { parseArgs, refuseNearMisses } from './input.js';

export function identify(): object {
  return { type: 'server', hostname: hostname() };
}

function findAction(actions: SysadmClass['actions'], name: unknown): Action | undefined {
  const key = typeof name === 'string' ? name.toLowerCase() : '';
  return Object.hasOwn(actions, key) ? actions[key] : undefined;
}

/** The declared logins and classes, and the one place where an action is checked and run. */
export class ActionRegistry {
  readonly logins = new Map<string, Login>();
  readonly classes = new Map<string, SysadmClass>();
  basicLogin: BasicLogin | undefined;
  /** Set before the ports open. */
  trail: AuditRecorder | undefined;

  /** Runs `rpc/query` or an action for a caller who has logged in. */
  call(path: string, args: unknown, context: ActionContext): unknown {
    if (path === 'rpc/query') return this.#query(context.caller);
    const audit = this.#auditOf(path, args, context.caller, context.peer);
    if (audit === undefined) return this.#run(path, args, context);
    const succeeded = (reply: unknown): unknown => {
      audit.succeeded();
      return reply;
    };
    const threw = (error: unknown): never => {
      audit.threw(error);
      throw error;
    };
    try {
      const reply = this.#run(path, args, context, audit);
      return reply instanceof Promise ? reply.then(succeeded, threw) : succeeded(reply);
    } catch (error) {
      return threw(error);
    }
  }

  /** For a call that was refused before it got here, as for want of a login. */
  recordRefusal(
    path: string,
    args: unknown,
    { caller, peer }: { caller?: Caller; peer: Peer },
    error: unknown,
  ): void {
    this.#auditOf(path, args, caller, peer)?.threw(error);
  }

  isGrouped(path: string, args: unknown): boolean {
    return this.#declared(path, args)?.groups === true;
  }

  #declared(path: string, args: unknown): Action | undefined {
    return isJsonObject(args) ? findAction(this.classes.get(path)?.actions ?? {}, args.action) : undefined;
  }

  #auditOf(path: string, args: unknown, caller: Caller | undefined, peer: Peer): ActionAudit | undefined {
    const action = this.#declared(path, args);
    if (!action?.writes || this.trail === undefined) return undefined;
    const { action: name, ...rest } = args as { action: string };
    return new ActionAudit(this.trail, {
      title: `${path} ${name.toLowerCase()}`,
      action,
      args: rest,
      caller,
      peer,
    });
  }

  #run(path: string, args: unknown, context: ActionContext, audit?: ActionAudit): unknown {
    const { actions } = this.#findClass(path);
    const { action: name, ...input } = isJsonObject(args) ? args : {};
    const action = findAction(actions, name);
    if (action === undefined) {
      const fault =
        typeof name === 'string'
          ? `There is no action ${quote(name)}`
          : 'args must be an object with an action';
      throw new Refusal('invalid', `${fault}; ${path} offers ${Object.keys(actions).join(', ')}`);
    }
    requireLevel(context.caller.level, action.level);
    if (action.writes && context.caller.isReadOnly) {
      throw new Refusal('forbidden', 'A login without a password can only read');
    }
    if (action.writes) refuseNearMisses(action.input, input, context.urlQuery);
    const parsed = parseArgs(action.input, input);
    audit?.noteInput(parsed);
    return action.run(parsed, context);
  }

  #served(): SysadmClass[] {
    return [...this.classes.values()].filter((declared) => declared.available?.() ?? true);
  }

  #findClass(path: string): SysadmClass {
    const declared = this.classes.get(path);
    if (declared !== undefined && (declared.available?.() ?? true)) return declared;
    const fault =
      declared === undefined ? `There is no class ${quote(path)}` : `This host cannot serve ${path}`;
    const served = this.#served().map((other) => other.path);
    throw new Refusal(
      'invalid',
      `${fault}; this host offers ${['rpc/identify', 'rpc/query', ...served].join(', ')}`,
    );
  }

  #query({ level, isReadOnly }: Caller): Record<string, string> {
    const rights: Record<string, string> = {};
    for (const { path, actions } of this.#served()) {
      const allowed = Object.values(actions).filter((action) => holdsLevel(level, action.level));
      const mayWrite = !isReadOnly && allowed.some((action) => action.writes);
      if (allowed.length > 0) rights[path] = mayWrite ? 'read/write' : 'read';
    }
    return rights;
  }
}
