import { everySeconds } from '../../../common/ticker.js';
import { hasFreeDescriptors, releaseDescriptors, takeDescriptors } from '../../host/descriptors.js';
import type { ConnectionLimit } from '../connection-limit.js';

/** As many as a program needs to start. */
const LOW_WATER = 16;
const HIGH_WATER = 48;
/** Under a small limit, a burst of connections uses it up in a moment. */
const SMALL_LIMIT = 8192;
const SMALL_LIMIT_LOOK_MS = 100;

export interface Listeners {
  close(): void;
  /** False if a port is not to be had just now. */
  reopen(): boolean;
}

/**
 * uWebSockets.js accepts every connection, and tells of none before its first request. So the reserve is held as
 * open descriptors, which it cannot take. When the rest run out, the ports close and the reserve is set free.
 */
export class DescriptorReserve {
  readonly #limit: ConnectionLimit;
  readonly #listeners: Listeners;
  readonly #stopLooking: () => void;
  #held: number[];
  #isRefusing = false;

  constructor(limit: ConnectionLimit, listeners: Listeners) {
    this.#limit = limit;
    this.#listeners = listeners;
    this.#held = takeDescriptors(this.#size) ?? [];
    if (limit.descriptors < SMALL_LIMIT) {
      const timer = setInterval(() => this.#look(), SMALL_LIMIT_LOOK_MS).unref();
      this.#stopLooking = () => clearInterval(timer);
    } else {
      this.#stopLooking = everySeconds(1, () => this.#look());
    }
  }

  stop(): void {
    this.#stopLooking();
    releaseDescriptors(this.#held);
  }

  /** The node engine's reserve includes what the daemon has open anyway. */
  get #size(): number {
    return Math.floor(this.#limit.reserve / 2);
  }

  #look(): void {
    if (this.#isRefusing) {
      if (!hasFreeDescriptors(this.#size + HIGH_WATER) || !this.#listeners.reopen()) return;
      this.#held = takeDescriptors(this.#size) ?? [];
      this.#isRefusing = false;
    } else if (!hasFreeDescriptors(LOW_WATER)) {
      this.#isRefusing = true;
      this.#listeners.close();
      releaseDescriptors(this.#held);
      this.#limit.reportRefusal();
    }
  }
}
