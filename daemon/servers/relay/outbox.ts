import type { Socket } from '../../platform/net/types.js';
import { MAX_WAITING, MAX_WAITING_PER_SENDER } from './limits.js';

const SOCKET_BYTES = 64 * 1024;

/** The sender of the bridge's own messages. */
export const BRIDGE_ITSELF = '';

interface Waiting {
  readonly sender: string;
  readonly size: number;
  readonly render: () => string;
  next?: Waiting;
}

/**
 * What waits for one peer. It is kept here and not in the socket, so that the relay knows whose frames they are
 * and whether the peer still takes any, and so that a ping never queues behind megabytes.
 */
export class Outbox {
  readonly #socket: Socket;
  #first: Waiting | undefined;
  #last: Waiting | undefined;
  readonly #sizeBySender = new Map<string, number>();
  #size = 0;
  #holdsLatest = false;
  #hasMoved = false;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Sends the text in its turn. False if too much is waiting already. */
  send(sender: string, text: string): boolean {
    if (this.#isClear()) {
      this.#socket.send(text);
      return true;
    }
    const size = Buffer.byteLength(text);
    const fromSender = this.#sizeBySender.get(sender) ?? 0;
    // The bridge's own share is always there, or clients that fill a server's outbox would get it cut as slow.
    const isFull = sender !== BRIDGE_ITSELF && this.#size + size > MAX_WAITING;
    if (isFull || fromSender + size > MAX_WAITING_PER_SENDER) return false;
    this.#enqueue({ sender, size, render: () => text });
    return true;
  }

  /** For a message that replaces its forerunner: at most one waits, and it is rendered when its turn comes. */
  sendLatest(render: () => string): void {
    if (this.#isClear()) return this.#socket.send(render());
    if (this.#holdsLatest) return;
    this.#holdsLatest = true;
    const renderOnce = (): string => {
      this.#holdsLatest = false;
      return render();
    };
    this.#enqueue({ sender: BRIDGE_ITSELF, size: 0, render: renderOnce });
  }

  /** Whether something waits and nothing has left since the last call. */
  isStuck(): boolean {
    const isStuck = this.#first !== undefined && !this.#hasMoved;
    this.#hasMoved = false;
    return isStuck;
  }

  discard(): void {
    this.#first = this.#last = undefined;
  }

  #isClear(): boolean {
    return this.#first === undefined && this.#socket.buffered() < SOCKET_BYTES;
  }

  #enqueue(waiting: Waiting): void {
    this.#count(waiting.sender, waiting.size);
    const previous = this.#last;
    this.#last = waiting;
    if (previous !== undefined) {
      previous.next = waiting;
    } else {
      this.#first = waiting;
      void this.#pump();
    }
  }

  async #pump(): Promise<void> {
    while (this.#first !== undefined) {
      await this.#socket.drained();
      if (!this.#socket.peer.isConnected()) return this.discard();
      this.#hasMoved = true;
      do this.#sendFirst();
      while (this.#first !== undefined && this.#socket.buffered() < SOCKET_BYTES);
    }
  }

  #sendFirst(): void {
    const waiting = this.#first;
    if (waiting === undefined) return;
    this.#first = waiting.next;
    if (this.#first === undefined) this.#last = undefined;
    this.#count(waiting.sender, -waiting.size);
    this.#socket.send(waiting.render());
  }

  #count(sender: string, size: number): void {
    this.#size += size;
    const total = (this.#sizeBySender.get(sender) ?? 0) + size;
    if (total > 0) this.#sizeBySender.set(sender, total);
    else this.#sizeBySender.delete(sender);
  }
}
