import type { Logger } from 'pino';
import { isJsonObject } from '../../../common/json.js';
import type { Caller } from '../../../features/auth/caller.js';
import { type Failure, renderReply, type ReplyAddress } from '../dialects.js';
import { pendingEvent, trayEvent } from './error-events.js';
import type { JobFailures } from './job-failures.js';
import { PAGE_LISTS, type PageList } from './lists.js';
import { type Page, pageOf } from './recognize.js';

const MAX_TEXT_CHARACTERS = 1000;
const READ_ONLY =
  'A login without a password can only read. Connect with a password, or set LOCAL_LOGIN=full';
const NO_FORCE = " (in Deckhand's console or command line)";
/** What AppCafe asks for by itself, after every change. */
const AUDIT_ID = 'sysadm_pkg_auto_list_audit';

export interface ErrorDisplayDeps {
  readonly log: Logger;
  readonly jobFailures: JobFailures;
}

/** The socket that the client is on. */
export interface DisplaySocket {
  readonly origin: string | undefined;
  caller(): Caller | undefined;
  send(message: string): void;
}

interface ListState {
  /** The last reply that filled it. */
  reply?: Record<string, unknown>;
  error?: { readonly id: string; readonly text: string; readonly request: Record<string, unknown> };
}

/** A message that is no request has no `args`. */
type Request = ReplyAddress & { readonly args?: unknown };

function listOf(id: string): PageList | undefined {
  return PAGE_LISTS.find((list) => list.id === id || list.buttons?.includes(id) || list.reads?.includes(id));
}

/** The name of the job that a reply says has been queued. */
function queuedJob(args: Record<string, unknown>): string | undefined {
  const [result] = Object.values(args);
  const name = isJsonObject(result) ? (result.queueid ?? result.proc_id) : undefined;
  return typeof name === 'string' ? name : undefined;
}

/**
 * The original graphical client displays no error reply. On one socket, this turns each into what it does display:
 * a message in the tray, and a row on the page, since with `-localhost` or `-page` it has no tray.
 * Requests that are not that client's pass untouched.
 */
export class ErrorDisplay {
  readonly #deps: ErrorDisplayDeps;
  readonly #socket: DisplaySocket;
  /** Those of the page that is open. */
  readonly #lists = new Map<PageList, ListState>();
  /** By id, for the requests that a page repeats by itself. */
  readonly #reported = new Map<string, string>();

  constructor(deps: ErrorDisplayDeps, socket: DisplaySocket) {
    this.#deps = deps;
    this.#socket = socket;
  }

  /** Gives the `args` to reply with. An error stays in its list until a button works, or the page is left. */
  onReply(request: Request, args: unknown): unknown {
    const page = pageOf(this.#socket.origin, request.id);
    if (page === undefined || !isJsonObject(args)) return args;
    const id = String(request.id);
    if (page === 'Control Panel') for (const state of [this.#lists, this.#reported]) state.clear();
    const job = queuedJob(args);
    if (job !== undefined)
      this.#deps.jobFailures.watch(job, (text) => this.#show(page, request, 'Failed', text));
    const list = listOf(id);
    if (list === undefined) return args;

    this.#reported.delete(id);
    const state = this.#stateOf(list);
    const isOutdated = state.error && (state.error.id === id || list.buttons?.includes(id));
    if (isOutdated) state.error = undefined;
    if (id !== list.id) {
      if (isOutdated && !list.isPolled) this.#redraw(list);
      return args;
    }
    const reply = list.adapt?.(args) ?? args;
    if (list.buttons && !list.isPolled) state.reply = reply;
    return state.error ? list.withError(reply, state.error.text, state.error.request) : reply;
  }

  /** True if it has answered in place of the error reply, at which some lists load for ever or ask without end. */
  onFailure(request: Request, { status, message }: Failure): boolean {
    const page = pageOf(this.#socket.origin, request.id);
    const caller = this.#socket.caller();
    if (page === undefined || caller === undefined) return false;
    const id = String(request.id);
    const isList = id === listOf(id)?.id;
    const hint = status === 409 && /\bforce\b/.test(message) ? NO_FORCE : '';
    const text = status === 403 && caller.isReadOnly ? READ_ONLY : message + hint;
    // After a fault of the host, some of the work may have been done.
    this.#show(page, request, isList || status === 424 || status >= 500 ? 'Failed' : 'Not done', text);
    return isList;
  }

  #show(page: Page, request: Request, heading: string, cause: string): void {
    const id = String(request.id);
    const user = this.#socket.caller()?.username;
    if (user === undefined) return;
    const reason = cause.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_TEXT_CHARACTERS);
    const text = `${heading}: ${reason}`;
    const list = listOf(id);

    const isRepeat = id === AUDIT_ID ? this.#reported.has(id) : this.#reported.get(id) === text;
    if (id === AUDIT_ID || (list && !list.buttons?.includes(id))) this.#reported.set(id, text);
    if (!isRepeat) {
      this.#deps.log.warn(
        { page, request: id, user, reason },
        'A request of the graphical client was not carried out',
      );
      this.#socket.send(trayEvent(page, text));
      if (page === 'AppCafe' && list === undefined) this.#socket.send(pendingEvent(text));
    }
    if (list === undefined) return;
    const state = this.#stateOf(list);
    state.error = { id, text, request: isJsonObject(request.args) ? request.args : {} };
    // What it held before is no longer known to be true.
    if (id === list.id) state.reply = undefined;
    if (id === list.id || !list.isPolled) this.#redraw(list);
  }

  #stateOf(list: PageList): ListState {
    const state = this.#lists.get(list) ?? {};
    this.#lists.set(list, state);
    return state;
  }

  #redraw(list: PageList): void {
    const { reply = {}, error } = this.#stateOf(list);
    const args = error ? list.withError(reply, error.text, error.request) : reply;
    this.#socket.send(renderReply({ namespace: 'sysadm', id: list.id }, args));
  }
}
