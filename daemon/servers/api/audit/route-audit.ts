import { isJsonObject } from '../../../common/json.js';
import { within } from '../../../common/within.js';
import { describeError, pick, tryHint } from '../../../features/audit/change.js';
import type { AuditDraft, AuditRecorder, Values } from '../../../features/audit/types.js';
import type { Caller } from '../../../features/auth/caller.js';
import type { HttpRequest } from '../../../platform/net/types.js';
import type { RouteTable } from '../route-table.js';
import type { RequestContext, Route, RouteInput } from '../route.js';
import { declaredFields, describeChange, type Observed, visibilityOf } from './describe.js';
import { objectIn, objectPath, readObject, replacesObject } from './stored-object.js';

/** The old values are worth only so much delay: a change may be the cure for a hung database or pool. */
const READ_TIMEOUT_MS = { storeUp: 2000, storeDown: 50 };

export interface AuditorDeps {
  readonly table: RouteTable;
  readonly trail: AuditRecorder;
  readonly store: { readonly isUp: boolean };
}

/** Follows one request to a route that changes something, and leaves its one entry in the trail. */
export class RouteAudit {
  readonly #deps: AuditorDeps;
  readonly #request: HttpRequest;
  readonly #address: string;
  readonly #observed: Observed;
  #sent: Values;

  constructor(deps: AuditorDeps, request: HttpRequest, route: Route, params: Observed['params']) {
    this.#deps = deps;
    this.#request = request;
    this.#address = request.peer.address;
    this.#sent = Object.fromEntries(request.query);
    this.#observed = { route, params, given: {} };
  }

  /** The body as it came, in case it is refused. */
  noteBody(json: unknown): void {
    if (isJsonObject(json)) this.#sent = { ...this.#sent, ...json };
  }

  /** Reads what the request is about to change. Never rejects. */
  async noteInput(input: RouteInput<unknown, unknown, unknown>): Promise<void> {
    const given = { ...(input.query as object), ...(isJsonObject(input.body) && input.body) };
    Object.assign(this.#observed, { input, given });
    await this.#readBefore(input);
  }

  succeeded(answer: unknown): void {
    if (this.#observed.given.dry_run === true) return;
    this.#observed.answer = tryHint(() => objectIn(answer));
    this.#record(this.#observed.input?.caller, { outcome: 'succeeded' });
  }

  /** `context` is absent if nobody was logged in. Never rejects. */
  async threw(error: unknown, context: RequestContext | undefined): Promise<void> {
    const observed = this.#observed;
    if (observed.input === undefined) {
      observed.given = pick(this.#sent, Object.keys(declaredFields(observed.route)));
      if (context !== undefined) await this.#readBefore(context);
    }
    this.#record(context?.caller, describeError(error, this.#sent, visibilityOf(observed)));
  }

  async #readBefore(context: RequestContext): Promise<void> {
    const { table, store } = this.#deps;
    const observed = this.#observed;
    const { route, input } = observed;
    const hints = route.audit || {};
    const path = this.#request.path.replace(/\/$/, '');
    const ownerPath = objectPath(route, path);
    if (ownerPath === undefined && hints.old === undefined && !replacesObject(route)) return;

    const read = async (): Promise<Pick<Observed, 'owner' | 'before'>> => {
      const owner = ownerPath === undefined ? undefined : await readObject(table, ownerPath, context);
      if (hints.old) return { owner, before: input && objectIn(await hints.old(input)) };
      const isOfOwner = ownerPath === path || !replacesObject(route);
      return { owner, before: isOfOwner ? owner : await readObject(table, path, context) };
    };
    const timeoutMs = store.isUp ? READ_TIMEOUT_MS.storeUp : READ_TIMEOUT_MS.storeDown;
    Object.assign(observed, await within(timeoutMs, read()).catch(() => undefined));
  }

  #record(caller: Caller | undefined, ending: Pick<AuditDraft, 'outcome' | 'reason'>): void {
    const { route } = this.#observed;
    const { object, ...values } = tryHint(() => describeChange(this.#observed)) ?? {};
    this.#deps.trail.record({
      kind: 'change',
      actor: caller,
      address: this.#address,
      action: `${route.method} ${route.path.replaceAll(':int}', '}')}`,
      summary: route.summary.replace(/[;.] .*|, (?!or ).*/, ''),
      object,
      // Strangers get to write as little as possible.
      ...(caller && values),
      ...ending,
    });
  }
}
