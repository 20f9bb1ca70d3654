import { randomBytes } from 'node:crypto';
import type { Socket } from './types.js';

const MISSED_PINGS = 3;
const CHALLENGE_TIMEOUT_MS = 5000;

/** Finds out whether a socket's peer is still there. Its owner passes on each pong, and calls `tick` now and then. */
export class Heartbeat {
  readonly #socket: Socket;
  #lastPing = performance.now();
  #unanswered = 0;
  #challenge: { nonce: string; settle: (isAlive: boolean) => void } | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Pings when it is time to, and cuts a link that has stopped answering. */
  tick(now: number, intervalSeconds: number): void {
    if (now - this.#lastPing < intervalSeconds * 1000) return;
    this.#lastPing = now;
    if (this.#unanswered++ >= MISSED_PINGS) this.#socket.terminate();
    else this.#socket.ping();
  }

  onPong(payload: string): void {
    this.#unanswered = 0;
    if (payload === this.#challenge?.nonce) this.#challenge.settle(true);
  }

  /** Whether the peer answers a ping that it could not have foreseen. */
  challenge(): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => settle(false), CHALLENGE_TIMEOUT_MS);
      const settle = (isAlive: boolean): void => {
        clearTimeout(timer);
        this.#challenge = undefined;
        resolve(isAlive);
      };
      this.#challenge = { nonce: randomBytes(12).toString('hex'), settle };
      this.#socket.ping(this.#challenge.nonce);
    });
  }
}
