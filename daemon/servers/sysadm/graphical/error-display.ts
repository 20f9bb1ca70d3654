import type { Logger } from 'pino';
import { isJsonObject } from '../../../common/json.js';
import type { Caller } from '../../../features/auth/caller.js';
import { type Failure, renderReply, type ReplyAddress } from '../dialects.js';
import { pendingEvent, trayEvent } from './error-events.js';
import { PAGE_LISTS, type PageList } from './lists.js';
import { pageOf } from './recognize.js';

const MAX_TEXT_CHARACTERS = 1000;
const READ_ONLY =
  'A login without a password can only read. Connect with a password, or set LOCAL_LOGIN=full';

interface ListState {
  /** The last reply that filled it. */
  reply?: Record<string, unknown>;
  error?: { readonly id: string; readonly text: string };
}

function listOf(id: string): PageList | undefined {
  return PAGE_LISTS.find((list) => list.id === id || list.buttons?.includes(id) || list.reads?.includes(id));
}

function describe({ status, message }: Failure, caller: Caller | undefined): string {
  const text = status === 403 && caller?.isReadOnly ? READ_ONLY : message;
  return text.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_TEXT_CHARACTERS);
}

/**
 * The original graphical client displays no error reply. On one socket, this turns each into what it does display:
 * a message in the tray, and a row on the page, since with `-localhost` or `-page` it has no tray.
 * Requests that are not that client's pass untouched.
 */
export class ErrorDisplay {
  readonly #origin: string | undefined;
  readonly #log: Logger;
  readonly #send: (message: string) => void;
  /** Those of the page that is open. */
  readonly #lists = new Map<PageList, ListState>();
  #lastReported: string | undefined;

  constructor(origin: string | undefined, log: Logger, send: (message: string) => void) {
    this.#origin = origin;
    this.#log = log;
    this.#send = send;
  }

  /** Gives the `args` to reply with. An error stays in its list until a button works, or the page is left. */
  onReply({ id }: ReplyAddress, args: unknown): unknown {
    const page = pageOf(this.#origin, id);
    if (page === undefined) return args;
    if (page === 'Control Panel') {
      this.#lists.clear();
      this.#lastReported = undefined;
    }
    const list = listOf(String(id));
    if (list === undefined || !isJsonObject(args)) return args;

    const state = this.#stateOf(list);
    const isOutdated = state.error && (state.error.id === id || list.buttons?.includes(String(id)));
    if (isOutdated) state.error = undefined;
    if (id !== list.id) {
      if (isOutdated && !list.isPolled) this.#redraw(list);
      return args;
    }
    if (list.buttons && !list.isPolled) state.reply = args;
    return state.error ? list.withError(args, state.error.text) : args;
  }

  /** True if it has answered in place of the error reply, at which some lists load for ever or ask without end. */
  onFailure({ id }: ReplyAddress, failure: Failure, caller: Caller | undefined): boolean {
    const page = pageOf(this.#origin, id);
    if (page === undefined || caller === undefined) return false;
    const text = describe(failure, caller);
    const list = listOf(String(id));

    // Some pages ask every three seconds.
    const isRepeat = id === list?.id && this.#lastReported === `${id} ${text}`;
    if (!isRepeat) {
      this.#lastReported = `${id} ${text}`;
      const entry = { page, request: id, user: caller.username, status: failure.status, reason: text };
      this.#log.warn(entry, 'A request of the graphical client was not carried out');
      this.#send(trayEvent(page, text));
    }
    if (list === undefined) {
      if (page === 'AppCafe') this.#send(pendingEvent(text));
      return false;
    }
    const state = this.#stateOf(list);
    state.error = { id: String(id), text: `${id === list.id ? 'Failed' : 'Not done'}: ${text}` };
    // What it held before is no longer known to be true.
    if (id === list.id) state.reply = undefined;
    if (id === list.id || !list.isPolled) this.#redraw(list);
    return id === list.id;
  }

  #stateOf(list: PageList): ListState {
    const state = this.#lists.get(list) ?? {};
    this.#lists.set(list, state);
    return state;
  }

  #redraw(list: PageList): void {
    const { reply = {}, error } = this.#stateOf(list);
    const args = error ? list.withError(reply, error.text) : reply;
    this.#send(renderReply({ namespace: 'sysadm', id: list.id }, args));
  }
}
