import { decodeFrame, encodeFrame, type Frame, NO_BYTES } from './frames.js';
import type { Direction, Endpoint, MessageKey, OwnEndpoint } from './keys.js';
import type { Mailbox, Message } from './mailbox.js';

const TICK_MS = 1000;

export interface ExchangeListener {
  onFrame(frame: Frame, bytes: Buffer): void;
  /** Once a second. Ticks are counted, not time, so that a pause of this process is not held against the peer. */
  onTick(ticks: { readonly sinceHeard: number; readonly sinceSent: number }): void;
  /** A message could not be sent, or one was lost. */
  onBroken(): void;
}

/** What every exchange of a daemon shares. */
export interface Exchanges {
  readonly own: OwnEndpoint;
  readonly mailbox: Mailbox;
  readonly open: Map<string, Exchange>;
}

/** One end of a request and its answer: encrypted messages, in order and with none missing. */
export class Exchange {
  readonly #exchanges: Exchanges;
  readonly #id: string;
  readonly #peer: Endpoint;
  readonly #keys: { readonly out: MessageKey; readonly in: MessageKey };
  readonly #listener: ExchangeListener;
  readonly #ticker: NodeJS.Timeout;
  readonly #ticks = { sinceHeard: 0, sinceSent: 0 };
  readonly #counts = { sent: 0, received: 0 };
  #sending: Promise<boolean> = Promise.resolve(true);

  constructor(
    exchanges: Exchanges,
    id: string,
    peer: Endpoint,
    sends: Direction,
    listener: ExchangeListener,
  ) {
    const { request, answer } = exchanges.own.keysFor(peer, id);
    this.#exchanges = exchanges;
    this.#id = id;
    this.#peer = peer;
    this.#keys = sends === 'request' ? { out: request, in: answer } : { out: answer, in: request };
    this.#listener = listener;
    this.#ticker = setInterval(() => {
      this.#ticks.sinceHeard++;
      this.#ticks.sinceSent++;
      listener.onTick(this.#ticks);
    }, TICK_MS).unref();
    exchanges.open.set(id, this);
  }

  get isOpen(): boolean {
    return this.#exchanges.open.has(this.#id);
  }

  get hasHeard(): boolean {
    return this.#counts.received > 0;
  }

  /** Resolves once it is in the database, or to false if it or an earlier one is not. */
  send(frame: Frame, bytes = NO_BYTES, startBy?: number): Promise<boolean> {
    if (!this.isOpen) return Promise.resolve(false);
    const number = this.#counts.sent++;
    const message = {
      exchange: this.#id,
      number,
      body: this.#keys.out.encrypt(number, encodeFrame(frame, bytes)),
    };
    this.#ticks.sinceSent = 0;
    const post = async (): Promise<boolean> => {
      try {
        await this.#exchanges.mailbox.send(this.#peer.process, message, startBy);
        return true;
      } catch {
        this.break();
        return false;
      }
    };
    return (this.#sending = this.#sending.then((isWhole) => isWhole && post()));
  }

  receive({ body }: Message): void {
    let decoded: [Frame, Buffer];
    try {
      decoded = decodeFrame(this.#keys.in.decrypt(this.#counts.received++, body));
    } catch {
      return this.break();
    }
    this.#ticks.sinceHeard = 0;
    this.#listener.onFrame(...decoded);
  }

  /** True if the request had not been read, and now never will be. */
  async withdraw(): Promise<boolean> {
    await this.#sending;
    return this.#exchanges.mailbox.withdraw(this.#peer.process, this.#id);
  }

  break(): void {
    if (this.isOpen) this.#listener.onBroken();
  }

  /** Resolves once all that was sent, and `last`, is in the database. */
  close(last?: Frame, bytes?: Buffer): Promise<boolean> {
    if (last !== undefined) void this.send(last, bytes);
    clearInterval(this.#ticker);
    this.#exchanges.open.delete(this.#id);
    return this.#sending;
  }
}
