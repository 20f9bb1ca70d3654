import type { Logger } from 'pino';
import { BaseSocket } from '../base-socket.js';
import type { Batch } from '../batch.js';
import type { Peer } from '../types.js';
import type { UwsWebSocket } from './binding.js';
import { recordsOf } from './records.js';

export class UwsSocket extends BaseSocket {
  /** Undefined once it has closed, since the engine then throws at any use. */
  #native: UwsWebSocket<unknown> | undefined;
  readonly #received: string[] = [];

  constructor(native: UwsWebSocket<unknown> | undefined, peer: Peer, log: Logger) {
    super(peer, log);
    this.#native = native;
  }

  /**
   * Hands the message on after the engine's read. A TLS write in the middle of a read that fills the engine's
   * 512 KiB buffer makes it lose the rest of the input, and cut the link.
   */
  receive(text: string): void {
    if (this.#received.push(text) === 1) setImmediate(() => this.#native?.cork(() => this.#deliver()));
  }

  handleNativeClose(): void {
    this.#native = undefined;
    this.#deliver();
    this.handleClose();
  }

  #deliver(): void {
    for (const text of this.#received.splice(0)) this.handleMessage(text);
  }

  protected writeText(text: string): void {
    this.#native?.send(text);
  }

  protected writeBatch(batch: Batch): void {
    const native = this.#native;
    if (native === undefined) return;
    for (const record of recordsOf(batch)) {
      if (record.length === 1) native.send(record[0] as ArrayBuffer);
      else native.cork(() => record.forEach((payload) => native.send(payload)));
    }
  }

  protected writePing(payload: string): void {
    this.#native?.ping(payload);
  }

  protected writeClose(code: number, reason: string): void {
    this.#native?.end(code, reason);
  }

  protected backlog(): number {
    return this.#native?.getBufferedAmount() ?? 0;
  }

  protected cut(): void {
    this.#native?.close();
  }
}
