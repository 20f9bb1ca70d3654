import type { TunnelFrame } from './frames.js';
import { type SendBody, TunnelStream } from './stream.js';

/** The open streams to one peer of a bridge. */
export class PeerStreams {
  readonly #send: SendBody;
  readonly #streams = new Map<number, TunnelStream>();

  constructor(send: SendBody) {
    this.#send = send;
  }

  get size(): number {
    return this.#streams.size;
  }

  has(id: number): boolean {
    return this.#streams.has(id);
  }

  add(id: number): TunnelStream {
    const stream = new TunnelStream(id, this.#send, () => this.#streams.delete(id));
    this.#streams.set(id, stream);
    return stream;
  }

  receive(frame: TunnelFrame): void {
    this.#streams.get(frame.stream)?.receive(frame);
  }

  destroy(): void {
    for (const stream of this.#streams.values()) stream.destroy();
  }
}
