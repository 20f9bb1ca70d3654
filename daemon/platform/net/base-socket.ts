import type { Logger } from 'pino';
import type { Batch } from './batch.js';
import { CLOSE } from './limits.js';
import type { Peer, Socket, SocketAcceptor, SocketListener } from './types.js';

/** How long a closing socket may take to read its backlog, behind which the close code waits. */
const CLOSE_GRACE_MS = 120_000;

/** What the sockets of both engines do alike: closing once, and keeping a listener's fault from the engine. */
export abstract class BaseSocket implements Socket {
  readonly #log: Logger;
  #state: 'open' | 'closing' | 'closed' = 'open';
  #listener: SocketListener | undefined;
  #drainWaiters: (() => void)[] | undefined;
  #graceTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly peer: Peer,
    log: Logger,
  ) {
    this.#log = log;
  }

  protected abstract writeText(text: string): void;
  protected abstract writeBatch(batch: Batch): void;
  protected abstract writePing(payload: string): void;
  protected abstract writeClose(code: number, reason: string): void;
  protected abstract backlog(): number;
  protected abstract cut(): void;

  send(text: string): void {
    if (this.#state === 'open') this.writeText(text);
  }

  sendBatch(batch: Batch): void {
    if (this.#state === 'open') this.writeBatch(batch);
  }

  ping(payload = ''): void {
    if (this.#state === 'open') this.writePing(payload);
  }

  buffered(): number {
    return this.#state === 'closed' ? 0 : this.backlog();
  }

  drained(): Promise<void> {
    if (this.buffered() === 0) return Promise.resolve();
    return new Promise((resolve) => (this.#drainWaiters ??= []).push(resolve));
  }

  close(code: number, reason: string): void {
    if (this.#state !== 'open') return;
    this.#state = 'closing';
    queueMicrotask(() => this.#releaseListener());
    this.#graceTimer = setTimeout(() => this.terminate(), CLOSE_GRACE_MS).unref();
    void this.drained().then(() => {
      if (this.#state === 'closing') this.writeClose(code, reason);
    });
  }

  terminate(): void {
    if (this.#state !== 'closed') this.cut();
  }

  handleOpen(accept: SocketAcceptor): void {
    this.#guard(() => (this.#listener = accept(this)));
    if (this.#state === 'closed') this.#releaseListener();
  }

  handleMessage(text: string): void {
    if (this.#state === 'open') this.#guard(() => this.#listener?.onMessage(text));
  }

  handlePong(payload: string): void {
    if (this.#state === 'open') this.#guard(() => this.#listener?.onPong?.(payload));
  }

  handleDrain(): void {
    if (this.#drainWaiters === undefined || this.buffered() > 0) return;
    for (const resolve of this.#drainWaiters) resolve();
    this.#drainWaiters = undefined;
  }

  handleClose(): void {
    this.#state = 'closed';
    clearTimeout(this.#graceTimer);
    this.handleDrain();
    this.#releaseListener();
  }

  #releaseListener(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    this.#guard(() => listener?.onClose());
  }

  #guard(step: () => void): void {
    try {
      step();
    } catch (err) {
      this.#log.error({ err, address: this.peer.address }, 'A socket handler failed');
      this.close(CLOSE.internalError, 'Internal error');
    }
  }
}

const SHUTDOWN_GRACE_MS = 1000;

/** Says goodbye to every socket, then cuts those that are slow to go. Sockets leave the set as they close. */
export async function closeSockets(sockets: ReadonlySet<Socket>): Promise<void> {
  for (const socket of sockets) socket.close(CLOSE.goingAway, 'The server is stopping');
  const deadline = Date.now() + SHUTDOWN_GRACE_MS;
  do await new Promise((resolve) => setTimeout(resolve, 10));
  while (sockets.size > 0 && Date.now() < deadline);
  for (const socket of sockets) socket.terminate();
}
