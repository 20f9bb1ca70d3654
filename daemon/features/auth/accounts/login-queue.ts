import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';

export const MAX_RUNNING = 8;
export const MAX_PER_ADDRESS = 256;
export const MAX_QUEUED = 2048;

/**
 * Bounds the logins that start processes. Each address gets one turn at a time, so a flood from one cannot
 * crowd out the others, and each of its guesses is counted before the next is tried.
 */
export class LoginQueue {
  readonly #lanes = new Map<string, { size: number; last: Promise<unknown> }>();
  readonly #waitingForSlot: (() => void)[] = [];
  #queued = 0;
  #running = 0;

  /** Rejects with a `tooMany` refusal when the queue is full. */
  async run<Result>(address: string, login: () => Promise<Result>): Promise<Result> {
    const lane = this.#lanes.get(address) ?? { size: 0, last: Promise.resolve() };
    if (lane.size >= MAX_PER_ADDRESS || this.#queued >= MAX_QUEUED) {
      throw new Refusal('tooMany', phrase`Too many logins are waiting. Try again shortly`, {
        extra: { retry_after: 1 },
      });
    }
    const turn = lane.last.then(() => this.#inSlot(login));
    lane.last = turn.catch(() => {});
    lane.size += 1;
    this.#queued += 1;
    this.#lanes.set(address, lane);
    try {
      return await turn;
    } finally {
      this.#queued -= 1;
      lane.size -= 1;
      if (lane.size === 0) this.#lanes.delete(address);
    }
  }

  async #inSlot<Result>(login: () => Promise<Result>): Promise<Result> {
    if (this.#running < MAX_RUNNING) this.#running += 1;
    else await new Promise<void>((resolve) => this.#waitingForSlot.push(resolve));
    try {
      return await login();
    } finally {
      const handOver = this.#waitingForSlot.shift();
      if (handOver === undefined) this.#running -= 1;
      else handOver();
    }
  }
}
