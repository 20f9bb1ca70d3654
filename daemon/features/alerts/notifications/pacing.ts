import { secondsUntilRetry, secondsAskedFor } from './back-off.js';
import type { DeliveryFailure } from './failure.js';

/** A new alert cuts a back-off short, to this long after the last attempt. */
const EARLY_RETRY_MS = { urgent: 1000, other: 10_000 };

// A burst is over when nothing more has come for QUIET_MS, or after LONGEST_BURST_MS.
const QUIET_MS = 2000;
const LONGEST_BURST_MS = 10_000;
// After BUSY_MESSAGES within BUSY_WINDOW_MS, the next one keeps a distance of BUSY_GAP_MS.
const BUSY_MESSAGES = 3;
const BUSY_WINDOW_MS = 60_000;
const BUSY_GAP_MS = 20_000;

/** When one channel may make its next attempt. Times are monotonic milliseconds, which no clock can upset. */
export class Pacing {
  #retryAt = 0;
  #askedToWaitUntil = 0;
  #failedAt = 0;
  #earlyRetryMs = Infinity;
  #sentAt: number[] = [];

  get nextAttemptAt(): number {
    return Math.max(this.#askedToWaitUntil, Math.min(this.#retryAt, this.#failedAt + this.#earlyRetryMs));
  }

  /** When the messages that became ready between these two times are sent together. */
  endOfBurst(first: number, last: number): number {
    const end = Math.min(last + QUIET_MS, first + LONGEST_BURST_MS);
    const [earliest = -Infinity] = this.#sentAt;
    const isBusy = this.#sentAt.length === BUSY_MESSAGES && end - earliest < BUSY_WINDOW_MS;
    return isBusy ? Math.max(end, Math.max(...this.#sentAt) + BUSY_GAP_MS) : end;
  }

  noteAlert(isUrgent: boolean): void {
    this.#earlyRetryMs = Math.min(this.#earlyRetryMs, EARLY_RETRY_MS[isUrgent ? 'urgent' : 'other']);
  }

  /** Says whether it comes before its back-off is over. */
  noteAttempt(now: number): boolean {
    this.#earlyRetryMs = Infinity;
    return now < this.#retryAt;
  }

  noteSuccess(now: number): void {
    this.reset();
    this.#sentAt = [...this.#sentAt, now].slice(-BUSY_MESSAGES);
  }

  /** Without `attempts`, the back-off runs on as it was. */
  noteFailure(failure: DeliveryFailure, now: number, attempts?: number): void {
    this.#failedAt = now;
    this.#askedToWaitUntil = now + secondsAskedFor(failure) * 1000;
    if (attempts !== undefined) this.#retryAt = now + secondsUntilRetry(attempts, failure) * 1000;
  }

  reset(): void {
    this.#retryAt = 0;
    this.#askedToWaitUntil = 0;
  }
}
