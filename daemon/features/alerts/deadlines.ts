import type { Clock } from '../../platform/process/clock.js';
import type { StoredAlert } from './view.js';

/** A stamp that lies further ahead than this was made by a clock that was wrong, or is read by one. */
export const CLOCK_SKEW_SECONDS = 300;

const MAX_FUTURE_STAMPS = 100_000;

/** Tells when a ttl or a silence is over. Where the clock cannot be believed, time spent running counts instead. */
export class Deadlines {
  readonly #clock: Pick<Clock, 'pruneBefore'>;
  #last?: { readonly trusted: number; readonly running: number };
  readonly #futureSince = new Map<string, number>();

  constructor(clock: Pick<Clock, 'pruneBefore'>) {
    this.#clock = clock;
  }

  /** `trusted` is what the time would be without the latest large jump, if that is earlier. */
  times(): { readonly now: number; readonly trusted: number } {
    const at = this.#clock.pruneBefore(0).getTime() / 1000;
    const [now, running] = [Date.now() / 1000, performance.now() / 1000];
    const counted = this.#last ? this.#last.trusted + running - this.#last.running : at;
    const trusted = now - at < CLOCK_SKEW_SECONDS ? now : Math.min(now, counted);
    this.#last = { trusted, running };
    return { now, trusted };
  }

  /** For something that was written at `stampedAt` to last until `endsAt`. */
  secondsLeft(stampedAt: number, endsAt: number): number {
    const { now, trusted } = this.times();
    if (stampedAt <= now + CLOCK_SKEW_SECONDS) return endsAt - (stampedAt > trusted ? now : trusted);

    const [name, running] = [`${stampedAt} ${endsAt}`, performance.now() / 1000];
    if (this.#futureSince.size > MAX_FUTURE_STAMPS) this.#futureSince.clear();
    const since = this.#futureSince.get(name) ?? running;
    this.#futureSince.set(name, since);
    return endsAt - stampedAt - (running - since);
  }

  hasExpired({ timestamp, last_seen, ttl }: Pick<StoredAlert, 'timestamp' | 'last_seen' | 'ttl'>): boolean {
    return ttl !== null && this.secondsLeft(last_seen, timestamp + ttl) <= 0;
  }
}
