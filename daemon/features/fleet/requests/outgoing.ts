import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Refusal } from '../../../common/errors.js';
import { within } from '../../../common/within.js';
import type { HttpResponse, Peer } from '../../../platform/net/types.js';
import type { Host } from './directory.js';
import { Exchange, type Exchanges } from './exchange.js';
import { notDone, outcomeUnknown, type Unanswered } from './failures.js';
import { CHUNK_BYTES, type Frame, type RequestHead } from './frames.js';
import type { Endpoint } from './keys.js';

/** A request that its host has not read by then is taken back. */
const PICKUP_SECONDS = 3;
/** Its host starts none later than this, and so none after the caller was told that it is silent. */
const START_SECONDS = 5;
const SILENT_SECONDS = 6;
const KEEP_ALIVE_SECONDS = 10;
const WITHDRAW_TIMEOUT_MS = 2000;

/** A request to another host, from sending it to the last byte of its answer. */
export class OutgoingRequest {
  readonly #exchanges: Exchanges;
  readonly #host: Host;
  readonly #client: Pick<Peer, 'isConnected'>;
  readonly #onClose: () => void;
  readonly #exchange: Exchange;
  /** Resolves with the head of the answer, and rejects with a `Refusal` that says whether the request ran. */
  readonly response: Promise<HttpResponse>;
  #resolve: (response: HttpResponse) => void = () => undefined;
  #reject: (refusal: Refusal) => void = () => undefined;
  #body: Readable | undefined;
  #unconfirmedBytes = 0;
  #canReadDatabase = true;

  constructor(
    exchanges: Exchanges,
    host: Host & { readonly endpoint: Endpoint },
    { head, body, client }: { head: RequestHead; body: Buffer; client: Pick<Peer, 'isConnected'> },
    onClose: () => void,
  ) {
    this.#exchanges = exchanges;
    this.#host = host;
    this.#client = client;
    this.#onClose = onClose;
    this.response = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
    this.#exchange = new Exchange(exchanges, randomUUID(), host.endpoint, 'request', {
      onFrame: (frame, bytes) => this.#take(frame, bytes),
      onTick: ({ sinceHeard, sinceSent }) => this.#watch(sinceHeard, sinceSent),
      onBroken: () => void this.#giveUp('database'),
    });
    void this.#exchange.send({ request: head }, body, host.foundAt + START_SECONDS);
  }

  #take({ answer, rejected, end, abort }: Frame, bytes: Buffer): void {
    if (rejected) return this.#fail(notDone(this.#host, rejected));
    if (abort) return this.#fail(outcomeUnknown(this.#host, 'stopping'));
    if (answer) {
      this.#body = end ? undefined : this.#openBody();
      this.#resolve({ ...answer, body: this.#body ?? bytes });
    }
    this.#unconfirmedBytes += bytes.length;
    if (bytes.length > 0 && this.#body?.push(bytes)) this.#confirm();
    if (!end) return;
    this.#close();
    this.#body?.push(null);
  }

  #openBody(): Readable {
    const body = new Readable({
      read: () => this.#confirm(),
      destroy: (error, done) => {
        this.#close({ abort: true });
        done(error);
      },
    });
    // It may fail before its reader has come.
    return body.on('error', () => undefined);
  }

  /** Lets the host send more. It never waits with less than a chunk unconfirmed. */
  #confirm(): void {
    if (this.#unconfirmedBytes < CHUNK_BYTES) return;
    void this.#exchange.send({ taken: this.#unconfirmedBytes });
    this.#unconfirmedBytes = 0;
  }

  #watch(sinceHeard: number, sinceSent: number): void {
    if (!this.#client.isConnected() || sinceHeard >= SILENT_SECONDS)
      return void this.#giveUp(this.#canReadDatabase ? 'silent' : 'database');
    if (sinceSent >= KEEP_ALIVE_SECONDS) void this.#exchange.send({});
    if (sinceHeard !== PICKUP_SECONDS) return;
    // A notice may have been lost. And a host is not called silent when it is the database that is.
    this.#canReadDatabase = false;
    void this.#exchanges.mailbox.read().then((couldRead) => (this.#canReadDatabase = couldRead));
    void this.#withdraw().then((wasUnread) => wasUnread && this.#fail(notDone(this.#host, 'silent')));
  }

  async #withdraw(): Promise<boolean> {
    if (this.#exchange.hasHeard) return false;
    return (await within(WITHDRAW_TIMEOUT_MS, this.#exchange.withdraw()).catch(() => false)) ?? false;
  }

  async #giveUp(reason: Unanswered): Promise<void> {
    this.#close({ abort: true });
    this.#fail((await this.#withdraw()) ? notDone(this.#host, reason) : outcomeUnknown(this.#host, reason));
  }

  #fail(refusal: Refusal): void {
    this.#close();
    this.#reject(refusal);
    this.#body?.destroy(refusal);
  }

  #close(last?: Frame): void {
    if (!this.#exchange.isOpen) return;
    void this.#exchange.close(last);
    this.#onClose();
  }
}
