import type { Socket } from '../../platform/net/types.js';

const TICK_MS = 1000;

interface Connection {
  readonly socket: Socket;
  tick(now: number): void;
}

/** The open SysAdm sockets. One timer serves them all, and none runs while there are none. */
export class ConnectionSet {
  /** Each with whether it has logged in. */
  readonly #connections = new Map<Connection, boolean>();
  readonly #anonymousByAddress = new Map<string, number>();
  #timer: NodeJS.Timeout | undefined;

  get size(): number {
    return this.#connections.size;
  }

  anonymousFrom(address: string): number {
    return this.#anonymousByAddress.get(address) ?? 0;
  }

  add(connection: Connection): void {
    this.#connections.set(connection, false);
    this.#count(connection, 1);
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS).unref();
  }

  setLoggedIn(connection: Connection, isLoggedIn: boolean): void {
    if (this.#connections.get(connection) !== !isLoggedIn) return;
    this.#connections.set(connection, isLoggedIn);
    this.#count(connection, isLoggedIn ? -1 : 1);
  }

  remove(connection: Connection): void {
    if (this.#connections.get(connection) === false) this.#count(connection, -1);
    this.#connections.delete(connection);
    if (this.#connections.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #count({ socket }: Connection, change: number): void {
    const { address } = socket.peer;
    const count = this.anonymousFrom(address) + change;
    if (count === 0) this.#anonymousByAddress.delete(address);
    else this.#anonymousByAddress.set(address, count);
  }

  #tick(): void {
    const now = performance.now();
    for (const connection of this.#connections.keys()) connection.tick(now);
  }
}
