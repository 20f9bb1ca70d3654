import { randomBytes } from 'node:crypto';
import type { Session } from '../../../features/auth/sessions.js';
import { Refusal } from '../../../common/errors.js';
import type { Language } from '../../../common/languages.js';
import { phrase } from '../../../common/phrase.js';

export const TICKET_SECONDS = 30;
const MAX_TICKETS_PER_CREDENTIAL = 1000;

/** Who listens, and how they read. */
export interface Listener {
  readonly session: Session;
  readonly language: Language;
  /** Undefined follows the `timezone` option. */
  readonly timeZone: string | undefined;
}

/** A browser cannot set headers on a WebSocket, and a URL is no place for a key. A ticket stands in for them once. */
export class Tickets {
  readonly #open = new Map<string, { readonly listener: Listener; readonly expiry: NodeJS.Timeout }>();
  readonly #counts = new Map<string, number>();

  issue(listener: Listener): string {
    const { credential } = listener.session.caller;
    const count = this.#counts.get(credential) ?? 0;
    if (count >= MAX_TICKETS_PER_CREDENTIAL) {
      throw new Refusal('tooMany', phrase`You already hold ${count} unused tickets`);
    }
    const ticket = randomBytes(24).toString('base64url');
    const expiry = setTimeout(() => this.redeem(ticket), TICKET_SECONDS * 1000).unref();
    this.#open.set(ticket, { listener, expiry });
    this.#counts.set(credential, count + 1);
    return ticket;
  }

  redeem(ticket: string): Listener | undefined {
    const found = this.#open.get(ticket);
    if (found === undefined) return undefined;
    this.#open.delete(ticket);
    clearTimeout(found.expiry);
    const { credential } = found.listener.session.caller;
    const left = (this.#counts.get(credential) ?? 1) - 1;
    if (left === 0) this.#counts.delete(credential);
    else this.#counts.set(credential, left);
    return found.listener;
  }
}
