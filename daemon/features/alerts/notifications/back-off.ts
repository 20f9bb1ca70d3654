import type { DeliveryFailure } from './failure.js';

const LONGEST_SECONDS = 300;
const LONGEST_SET_ASIDE_SECONDS = 6 * 3600;
const LONGEST_RETRY_AFTER_SECONDS = 3600;

/** Doubles from one second with each failed attempt, and is never shorter than the receiver asked for. */
export function secondsUntilRetry(attempts: number, { advice }: DeliveryFailure): number {
  const doubled = Math.min(
    2 ** (attempts - 1),
    advice.blamesMessage ? LONGEST_SET_ASIDE_SECONDS : LONGEST_SECONDS,
  );
  return Math.max(doubled, Math.min(advice.retryAfterSeconds ?? 0, LONGEST_RETRY_AFTER_SECONDS));
}
