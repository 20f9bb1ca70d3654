import type { DeliveryFailure } from './failure.js';

const LONGEST_SECONDS = 300;
const LONGEST_SET_ASIDE_SECONDS = 6 * 3600;
const LONGEST_RETRY_AFTER_SECONDS = 3600;

export function secondsAskedFor({ advice }: DeliveryFailure): number {
  return Math.min(advice.retryAfterSeconds ?? 0, LONGEST_RETRY_AFTER_SECONDS);
}

/** Doubles from one second with each failed attempt, and is never shorter than the receiver asked for. */
export function secondsUntilRetry(attempts: number, failure: DeliveryFailure): number {
  const longest = failure.advice.blamesMessage ? LONGEST_SET_ASIDE_SECONDS : LONGEST_SECONDS;
  return Math.max(Math.min(2 ** (attempts - 1), longest), secondsAskedFor(failure));
}
