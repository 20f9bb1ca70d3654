import type { Logger } from 'pino';
import { BaseSocket } from '../base-socket.js';
import type { Batch } from '../batch.js';
import type { Peer } from '../types.js';
import type { UwsWebSocket } from './binding.js';

export class UwsSocket extends BaseSocket {
  constructor(
    private readonly native: UwsWebSocket<unknown>,
    peer: Peer,
    log: Logger,
  ) {
    super(peer, log);
  }

  protected writeText(text: string): void {
    this.native.send(text);
  }

  protected writeBatch({ payloads }: Batch): void {
    const { native } = this;
    if (payloads.length === 1) {
      native.send(payloads[0] as Buffer, false);
      return;
    }
    native.cork(() => {
      for (const payload of payloads) native.send(payload, false);
    });
  }

  protected writePing(payload: string): void {
    this.native.ping(payload);
  }

  protected writeClose(code: number, reason: string): void {
    this.native.end(code, reason);
  }

  protected backlog(): number {
    return this.native.getBufferedAmount();
  }

  protected cut(): void {
    this.native.close();
  }
}
