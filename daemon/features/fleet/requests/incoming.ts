import { Readable } from 'node:stream';
import type { HttpRequest, HttpResponse } from '../../../platform/net/types.js';
import { Exchange, type Exchanges } from './exchange.js';
import { ForwardedRequest } from './forwarded-request.js';
import { CHUNK_BYTES, type Frame, type Rejection, type RequestHead, WINDOW_BYTES } from './frames.js';
import type { Message, Opening } from './mailbox.js';

const KEEP_ALIVE_SECONDS = 2;
/** The other daemon is then taken for dead, and its answer is dropped. */
const SILENT_SECONDS = 30;

export interface IncomingDeps {
  readonly exchanges: Exchanges;
  /** Why no request may start now. */
  rejection(): Rejection | undefined;
  serve(request: HttpRequest): HttpResponse | Promise<HttpResponse>;
  onFault(error: unknown): void;
}

/** A request from another host: runs it here, and sends its answer as fast as that is read. */
export class IncomingRequest {
  readonly #deps: IncomingDeps;
  readonly #opening: Opening;
  readonly #exchange: Exchange;
  #stream: Readable | undefined;
  #credit = WINDOW_BYTES;
  #wake: () => void = () => undefined;
  #finish: (sent: Promise<unknown>) => void = () => undefined;
  /** Resolves once its last message is in the database. */
  readonly finished = new Promise<unknown>((resolve) => (this.#finish = resolve));

  constructor(deps: IncomingDeps, first: Message, opening: Opening) {
    this.#deps = deps;
    this.#opening = opening;
    this.#exchange = new Exchange(deps.exchanges, first.exchange, opening.sender, 'answer', {
      onFrame: (frame, bytes) => this.#take(frame, bytes),
      onTick: ({ sinceHeard, sinceSent }) => {
        if (sinceHeard >= SILENT_SECONDS) this.abort();
        else if (sinceSent >= KEEP_ALIVE_SECONDS) void this.#exchange.send({});
      },
      onBroken: () => this.abort(),
    });
    this.#exchange.receive(first);
  }

  /** Whether it has been answered, but for the rest of a stream. */
  get isStreaming(): boolean {
    return this.#stream !== undefined;
  }

  abort(): void {
    this.#close({ abort: true });
  }

  #take({ request, taken = 0, abort }: Frame, bytes: Buffer): void {
    if (abort) return this.#close();
    this.#credit += taken;
    this.#wake();
    if (request === undefined) return;
    const rejected = this.#opening.isLate() ? 'late' : this.#deps.rejection();
    if (rejected) return this.#close({ rejected });
    this.#run(request, bytes).catch((error: unknown) => {
      if (this.#exchange.isOpen) this.#deps.onFault(error);
      this.abort();
    });
  }

  async #run(head: RequestHead, bytes: Buffer): Promise<void> {
    const request = new ForwardedRequest(head, bytes, () => this.#exchange.isOpen);
    const { body = '', ...answer } = await this.#deps.serve(request);
    const content = typeof body === 'string' ? Buffer.from(body) : body;
    if (Buffer.isBuffer(content) && content.length <= CHUNK_BYTES)
      return this.#close({ answer, end: true }, content);
    this.#stream = Buffer.isBuffer(content) ? Readable.from(content) : content;
    if (!this.#exchange.isOpen) return this.#close();
    void this.#exchange.send({ answer });
    await this.#pump(this.#stream);
    this.#close({ end: true });
  }

  /** Reads on while a message is being sent, so that a quick stream goes in few large ones. */
  async #pump(stream: Readable): Promise<void> {
    let [gathered, size] = [[] as Buffer[], 0];
    let sending: Promise<void> | undefined;
    const sendGathered = async (): Promise<void> => {
      while (size > 0) {
        const bytes = Buffer.concat(gathered);
        [gathered, size] = [[], 0];
        await this.#sendBody(bytes);
      }
      sending = undefined;
    };
    for await (const chunk of stream as AsyncIterable<Buffer | string>) {
      if (chunk.length === 0) continue;
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      gathered.push(bytes);
      size += bytes.length;
      sending ??= sendGathered();
      if (size >= CHUNK_BYTES) await sending;
    }
    await sending;
  }

  async #sendBody(bytes: Buffer): Promise<void> {
    for (let sent = 0; sent < bytes.length && this.#exchange.isOpen;) {
      const piece = bytes.subarray(sent, sent + Math.min(CHUNK_BYTES, this.#credit));
      this.#credit -= piece.length;
      sent += piece.length;
      await (piece.length > 0
        ? this.#exchange.send({}, piece)
        : new Promise<void>((wake) => (this.#wake = wake)));
    }
  }

  #close(last?: Frame, bytes?: Buffer): void {
    this.#finish(this.#exchange.close(last, bytes));
    this.#stream?.on('error', () => undefined).destroy();
    this.#wake();
  }
}
