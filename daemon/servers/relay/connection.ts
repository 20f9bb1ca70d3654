import type { Logger } from 'pino';
import type { Socket } from '../../platform/net/types.js';
import { CLOSE, MAX_QUIET_ROUNDS } from './limits.js';
import { BRIDGE_ITSELF, Outbox } from './outbox.js';

const LINGER_MS = 2000;

/** A socket of the relay: what goes out to it, and whether it is still alive. */
export class Connection {
  readonly #socket: Socket;
  readonly #log: () => Logger;
  /** Called once, as soon as the end is decided, so that others need not wait for a closing handshake. */
  readonly #onEnd: () => void;
  readonly outbox: Outbox;
  isOpen = true;
  #silentRounds = 0;
  #stuckRounds = 0;

  constructor(socket: Socket, log: () => Logger, onEnd: () => void) {
    this.#socket = socket;
    this.#log = log;
    this.#onEnd = onEnd;
    this.outbox = new Outbox(socket);
  }

  /** Sends a message of the bridge's own. */
  say(text: string): void {
    if (this.isOpen && !this.outbox.send(BRIDGE_ITSELF, text)) this.cutAsSlow();
  }

  noteLife(): void {
    this.#silentRounds = 0;
  }

  /** Counted in rounds and not by the clock, so that a bridge which was itself held up cuts nobody. */
  checkPulse(): void {
    this.#stuckRounds = this.outbox.isStuck() ? this.#stuckRounds + 1 : 0;
    if (this.#stuckRounds >= MAX_QUIET_ROUNDS) return this.cutAsSlow();
    if (this.#silentRounds >= MAX_QUIET_ROUNDS) return this.cut(CLOSE.tryAgain, 'No answer to pings');
    this.#silentRounds += 1;
    this.#socket.ping();
  }

  cutAsSlow(): void {
    this.cut(CLOSE.tryAgain, 'Too slow to take what was sent to it');
  }

  cut(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.#log().warn({ reason }, 'Cut off a peer');
    this.end();
    this.#socket.close(code, reason);
    // No limit counts it any more, so it may not linger. One that is behind gets the engine's time to read the code.
    if (this.#socket.buffered() === 0) setTimeout(() => this.#socket.terminate(), LINGER_MS).unref();
  }

  end(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.outbox.discard();
    this.#onEnd();
  }
}
