const MAX_WAITING_BYTES = 4 * 1024 * 1024;
/** What a waiting request costs beside its text. */
const REQUEST_OVERHEAD_BYTES = 256;
const MAX_OVERTAKEN = 32;
/** A slow action holds up the requests behind it for no longer than this. */
const OVERTAKE_AFTER_MS = 1000;

export interface QueuedRequest {
  readonly bytes: number;
  /** A login or a change of subscription, which nothing may overtake. */
  readonly isBarrier: boolean;
  /** Never throws or rejects. */
  run(): Promise<void> | undefined;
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
    this.#waitingBytes += request.bytes + REQUEST_OVERHEAD_BYTES;
    this.#advance();
    return true;
  }

  clear(): void {
    this.#waiting = [];
    this.#waitingBytes = 0;
  }

  #advance(): void {
    for (let next; !this.#isHeld && (next = this.#waiting.shift());) {
      this.#waitingBytes -= next.bytes + REQUEST_OVERHEAD_BYTES;
      const running = next.run();
      if (running !== undefined) this.#holdFor(running, !next.isBarrier && this.#overtaken < MAX_OVERTAKEN);
    }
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
