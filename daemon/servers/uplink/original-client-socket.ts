import { Refusal } from '../../common/errors.js';
import type { Batch } from '../../platform/net/batch.js';
import { MAX_FRAME_BYTES } from '../../platform/net/limits.js';
import type { Peer, Socket, SocketAcceptor, SocketListener } from '../../platform/net/types.js';
import type { ReplyAddress } from '../sysadm/dialects.js';
import { parseEnvelope as parseRequest } from '../sysadm/envelope.js';
import { renderRefusal } from '../../platform/tunnel/errors.js';
import { field, parseEnvelope } from '../../platform/tunnel/protocol.js';
import type { SendBody } from '../../platform/tunnel/stream.js';

/** What is left of a frame after the peer's id and the growth by base64. */
const MAX_REPLY_BYTES = Math.floor(((MAX_FRAME_BYTES - 128) * 3) / 4);
const MAX_REQUEST_BYTES = 1024 * 1024;
const LOGINS_BY_SECRET = ['rpc/auth', 'rpc/auth_token'];

/** An original client behind a bridge, as a socket. Its bodies are JSON until its challenge, and base64 from then on. */
export class OriginalClientSocket implements Socket {
  readonly #sendBody: SendBody;
  readonly #onEnd: () => void;
  readonly peer: Peer;
  readonly #listener: SocketListener;
  #isOpen = true;
  #usesBase64 = false;
  #unsent = 0;
  #waiting: (() => void)[] = [];

  constructor(address: string, sendBody: SendBody, accept: SocketAcceptor, onEnd: () => void) {
    this.#sendBody = sendBody;
    this.#onEnd = onEnd;
    this.peer = { address, relay: {}, isConnected: () => this.#isOpen };
    this.#listener = accept(this);
  }

  receive(body: string): void {
    const text = body.startsWith('{') ? body : Buffer.from(body, 'base64').toString();
    if (Buffer.byteLength(text) > MAX_REQUEST_BYTES) {
      const limit = `A request may have at most ${MAX_REQUEST_BYTES} bytes`;
      return this.#refuse(new Refusal('tooLarge', limit));
    }
    // The tunnelServer's own parser, so that no spelling of a login means more to it than it does here.
    const request = parseRequest(text);
    const { path = '', args = '' } = 'path' in request ? request : {};
    if (LOGINS_BY_SECRET.includes(path)) {
      return this.#refuse(
        new Refusal('forbidden', 'A bridge can read this, so log in with auth_ssl'),
        request,
      );
    }
    // A client that asks for a new challenge has gone back to plain JSON; one that sends base64 expects it.
    if (text !== body) this.#usesBase64 = true;
    else if (field(args, 'md5_key') !== undefined) this.#usesBase64 = false;
    this.#listener.onMessage(text);
  }

  send(text: string): void {
    if (!this.#isOpen) return;
    if (Buffer.byteLength(text) > MAX_REPLY_BYTES) {
      const limit = `The reply is over ${MAX_REPLY_BYTES} bytes, the most that a stock client gets through a bridge`;
      return this.#refuse(new Refusal('tooLarge', limit), parseEnvelope(text));
    }
    const body = this.#usesBase64 ? Buffer.from(text).toString('base64') : text;
    this.#usesBase64 ||= field(parseEnvelope(text)?.args, 'test_string') !== undefined;
    this.#unsent += body.length;
    this.#sendBody(body, () => {
      this.#unsent -= body.length;
      if (this.#unsent === 0) this.#wake();
    });
  }

  sendBatch(batch: Batch): void {
    for (const payload of batch.payloads) this.send(payload.toString());
  }

  buffered(): number {
    return this.#unsent;
  }

  drained(): Promise<void> {
    if (this.#unsent === 0 || !this.#isOpen) return Promise.resolve();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** The bridge pings the client, and takes it off our list when it is gone. */
  ping(): void {
    setImmediate(() => this.#isOpen && this.#listener.onPong?.(''));
  }

  /** There is no frame for this. The client learns of it from the 401 to its next request. */
  close(): void {
    this.terminate();
  }

  terminate(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#wake();
    this.#onEnd();
    // As with a real socket, not while the session is still in its own call to close.
    setImmediate(() => this.#listener.onClose());
  }

  #refuse(refusal: Refusal, request?: ReplyAddress): void {
    this.send(renderRefusal(refusal, request));
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
