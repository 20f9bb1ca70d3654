const MAX_WAITING_BYTES = 4 * 1024 * 1024;
/** What a waiting request costs beside its text. */
const REQUEST_OVERHEAD_BYTES = 256;
/** About a hundred small requests, which start within one turn of the event loop. */
const MAX_GROUP_BYTES = 32 * 1024;
const MAX_OVERTAKEN = 32;
/** A slow action holds up the requests behind it for no longer than this. */
const OVERTAKE_AFTER_MS = 1000;

export interface QueuedRequest {
  readonly bytes: number;
  /** A login or a change of subscription, which nothing may overtake. */
  readonly isBarrier: boolean;
  /** Starts together with its like directly behind it, so that they can share a commit. */
  readonly isGrouped: boolean;
  /** Never throws or rejects. It answers after `ahead`, the request before it in its group. */
  run(ahead?: Promise<void>): Promise<void> | undefined;
}

function costOf(request: QueuedRequest): number {
  return request.bytes + REQUEST_OVERHEAD_BYTES;
}

/** Runs one socket's requests in the order they came. */
export class RequestQueue {
  #waiting: QueuedRequest[] = [];
  #waitingBytes = 0;
  #overtaken = 0;
  #isHeld = false;

  /** False if too much is waiting already. */
  add(request: QueuedRequest): boolean {
    if (this.#isHeld && this.#waitingBytes + request.bytes > MAX_WAITING_BYTES) return false;
    this.#waiting.push(request);
    this.#waitingBytes += costOf(request);
    this.#advance();
    return true;
  }

  clear(): void {
    this.#waiting = [];
    this.#waitingBytes = 0;
  }

  #advance(): void {
    for (let next; !this.#isHeld && (next = this.#waiting[0]);) {
      let running: Promise<void> | undefined;
      for (const request of this.#waiting.splice(0, this.#groupSize())) {
        this.#waitingBytes -= costOf(request);
        running = request.run(running) ?? running;
      }
      if (running !== undefined) this.#holdFor(running, !next.isBarrier && this.#overtaken < MAX_OVERTAKEN);
    }
  }

  /** How many requests at the head of the queue start together. */
  #groupSize(): number {
    let [size, bytes] = [0, 0];
    for (const request of this.#waiting) {
      bytes += costOf(request);
      if (!request.isGrouped || bytes > MAX_GROUP_BYTES) break;
      size++;
    }
    return Math.max(size, 1);
  }

  #holdFor(running: Promise<void>, mayBeOvertaken: boolean): void {
    this.#isHeld = true;
    let wasOvertaken = false;
    const release = (): void => {
      this.#isHeld = false;
      this.#advance();
    };
    const overtake = (): void => {
      wasOvertaken = true;
      this.#overtaken++;
      release();
    };
    const timer = mayBeOvertaken ? setTimeout(overtake, OVERTAKE_AFTER_MS) : undefined;
    void running.then(() => {
      clearTimeout(timer);
      if (wasOvertaken) this.#overtaken--;
      else release();
    });
  }
}
