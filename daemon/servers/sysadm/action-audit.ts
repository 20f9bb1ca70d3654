import { isJsonObject } from '../../common/json.js';
import { fieldsOf } from '../../common/schema-fields.js';
import { describeError, nameIn, pick, tryHint } from '../../features/audit/change.js';
import { HIDDEN, isSecretName, redact, scrubText } from '../../features/audit/redact.js';
import type { AuditDraft, AuditRecorder } from '../../features/audit/types.js';
import type { Caller } from '../../features/auth/caller.js';
import type { Peer } from '../../platform/net/types.js';
import type { Action } from './declare.js';

export interface ActionCall {
  /** Such as `sysadm/lifepreserver removesnap`. */
  readonly title: string;
  readonly action: Action;
  /** As they were sent, without `action`. */
  readonly args: Record<string, unknown>;
  readonly caller: Caller | undefined;
  readonly peer: Peer;
}

/** A hint may move values out from under their names, after which nothing would mark them as secret. */
function withoutSecrets(input: unknown): unknown {
  if (!isJsonObject(input) || !Object.keys(input).some(isSecretName)) return input;
  return Object.fromEntries(
    Object.entries(input).map(([name, value]) => [name, isSecretName(name) ? HIDDEN : value]),
  );
}

/** Follows one call of an action that writes, and leaves its one entry in the trail. */
export class ActionAudit {
  readonly #trail: AuditRecorder;
  readonly #call: ActionCall;
  #values: object | undefined;
  #object: string | undefined;
  #old: object | undefined;

  constructor(trail: AuditRecorder, call: ActionCall) {
    this.#trail = trail;
    this.#call = call;
  }

  /** Call before the action runs. */
  noteInput(input: unknown): void {
    const hints = this.#call.action.audit;
    this.#values =
      tryHint(() => hints?.values?.(withoutSecrets(input))) ?? (isJsonObject(input) ? input : {});
    this.#object = tryHint(() => hints?.object?.(input));
    this.#old = tryHint(() => hints?.old?.(input));
  }

  succeeded(): void {
    this.#record({ outcome: 'succeeded' });
  }

  threw(error: unknown): void {
    this.#record(describeError(error, this.#call.args, this.#call.action.audit));
  }

  #record(ending: Pick<AuditDraft, 'outcome' | 'reason'>): void {
    const { title, action, args, caller, peer } = this.#call;
    const names = this.#values ? [] : Object.keys(fieldsOf(action.input));
    const values = this.#values ?? (names.length > 0 ? pick(args, names) : args);
    const object = this.#object ?? nameIn({ ...values }, action.audit);
    this.#trail.record({
      kind: 'change',
      actor: caller,
      address: peer.address,
      action: title,
      summary: action.audit?.summary ?? title,
      object: object && scrubText(object),
      old: this.#old && redact(this.#old, action.audit),
      // Strangers get to write as little as possible.
      new: caller && redact(values, action.audit),
      ...ending,
    });
  }
}
