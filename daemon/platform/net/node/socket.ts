import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import { BaseSocket } from '../base-socket.js';
import type { Batch } from '../batch.js';
import type { Peer } from '../types.js';

/** `ws` reads frames. Batches bypass it, which is safe because without compression it never holds a frame back. */
export class NodeSocket extends BaseSocket {
  readonly #webSocket: WebSocket;
  readonly #stream: Duplex;
  readonly #afterWrite = (): void => this.handleDrain();

  constructor(webSocket: WebSocket, stream: Duplex, peer: Peer, log: Logger) {
    super(peer, log);
    this.#webSocket = webSocket;
    this.#stream = stream;
    webSocket.on('message', (data: Buffer) => this.handleMessage(data.toString()));
    webSocket.on('pong', (data) => this.handlePong(data.toString()));
    webSocket.on('close', () => this.handleClose());
    // A peer that only pings and never reads would pile up pongs.
    webSocket.on('ping', (data) => stream.writableNeedDrain || webSocket.pong(data, false, this.#afterWrite));
    // ws closes the socket itself, with the code for the fault.
    webSocket.on('error', () => undefined);
  }

  protected writeText(text: string): void {
    this.#webSocket.send(text, this.#afterWrite);
  }

  protected writeBatch(batch: Batch): void {
    if (this.#webSocket.readyState === this.#webSocket.OPEN)
      this.#stream.write(batch.frames, this.#afterWrite);
  }

  protected writePing(payload: string): void {
    this.#webSocket.ping(payload, false, this.#afterWrite);
  }

  protected writeClose(code: number, reason: string): void {
    this.#webSocket.close(code, reason);
  }

  protected backlog(): number {
    return this.#stream.writableLength;
  }

  protected cut(): void {
    this.#webSocket.terminate();
  }
}
