import type { Logger } from 'pino';
import { BaseSocket } from '../base-socket.js';
import type { Batch } from '../batch.js';
import type { Peer } from '../types.js';
import type { UwsWebSocket } from './binding.js';

export class UwsSocket extends BaseSocket {
  readonly #received: string[] = [];

  constructor(
    /** Undefined once it has closed, since the engine then throws at any use. */
    private native: UwsWebSocket<unknown> | undefined,
    peer: Peer,
    log: Logger,
  ) {
    super(peer, log);
  }

  /**
   * Hands the message on after the engine's read. A TLS write in the middle of a read that fills the engine's
   * 512 KiB buffer makes it lose the rest of the input, and cut the link.
   */
  receive(text: string): void {
    if (this.#received.push(text) === 1) setImmediate(() => this.native?.cork(() => this.#deliver()));
  }

  handleNativeClose(): void {
    this.native = undefined;
    this.#deliver();
    this.handleClose();
  }

  #deliver(): void {
    for (const text of this.#received.splice(0)) this.handleMessage(text);
  }

  protected writeText(text: string): void {
    this.native?.send(text);
  }

  protected writeBatch({ payloads }: Batch): void {
    const { native } = this;
    if (native === undefined) return;
    if (payloads.length === 1) {
      native.send(payloads[0] as Buffer, false);
      return;
    }
    native.cork(() => {
      for (const payload of payloads) native.send(payload, false);
    });
  }

  protected writePing(payload: string): void {
    this.native?.ping(payload);
  }

  protected writeClose(code: number, reason: string): void {
    this.native?.end(code, reason);
  }

  protected backlog(): number {
    return this.native?.getBufferedAmount() ?? 0;
  }

  protected cut(): void {
    this.native?.close();
  }
}
