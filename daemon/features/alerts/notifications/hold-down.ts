import { CUSTOM_PREFIX } from '../keys.js';
import type { Notice } from './notice.js';

/** An alert is flapping from its third return within four times the hold-down. */
const FLAPS = 3;
const WINDOW_IN_HOLDS = 4;

interface Sighting {
  readonly fault: string;
  readonly at: number;
}

interface Topic {
  raised: (Sighting & { readonly isFlap: boolean })[];
  sent: Sighting[];
  /** The receiver's latest word, unless that was a recovery. */
  told?: Sighting;
}

/** What a raised alert says is wrong. */
export function faultOf({ alert, cause = '' }: Notice): string {
  return `${alert.severity} ${cause}`;
}

/** What one channel has lately had of each alert, to tell which are flapping. Times are monotonic milliseconds. */
export class HoldDown {
  readonly #seconds: () => number;
  readonly #topics = new Map<string, Topic>();
  #prunedAt = 0;

  constructor(seconds: () => number) {
    this.#seconds = seconds;
  }

  get seconds(): number {
    return this.#seconds();
  }

  /** Going from one fault to a new one is no flap. Coming back after a recovery, or to an earlier fault, is. */
  noteRaised(name: string, notice: Notice, now: number): void {
    if (notice.alert.key.startsWith(CUSTOM_PREFIX)) return;
    this.#prune(now);
    const topic = this.#topics.get(name) ?? { raised: [], sent: [] };
    const [fault, earlier] = [faultOf(notice), this.#recent(topic.raised, now)];
    const isFlap =
      notice.isFirst === true ||
      (earlier.at(-1)?.fault !== fault && earlier.some((one) => one.fault === fault));
    topic.raised = [...earlier.slice(-10 * FLAPS), { fault, at: now, isFlap }];
    this.#topics.set(name, topic);
  }

  noteSent(name: string, notice: Notice, now: number): void {
    const topic = this.#topics.get(name);
    if (!topic) return;
    topic.told = notice.event === 'raised' ? { fault: faultOf(notice), at: now } : undefined;
    if (topic.told) topic.sent = [...this.#recent(topic.sent, now).slice(-10 * FLAPS), topic.told];
  }

  isFlapping(name: string, now: number): boolean {
    return (
      this.#recent(this.#topics.get(name)?.raised ?? [], now).filter(({ isFlap }) => isFlap).length >= FLAPS
    );
  }

  /** Whether the receiver has had this very fault often enough to wait for the next message. */
  isFamiliar(name: string, notice: Notice, now: number): boolean {
    const sent = this.#recent(this.#topics.get(name)?.sent ?? [], now);
    return sent.filter(({ fault }) => fault === faultOf(notice)).length >= FLAPS - 1;
  }

  told(name: string): Sighting | undefined {
    return this.#topics.get(name)?.told;
  }

  #recent<Item extends Sighting>(sightings: readonly Item[], now: number): Item[] {
    return sightings.filter(({ at }) => now - at < WINDOW_IN_HOLDS * this.seconds * 1000);
  }

  #prune(now: number): void {
    if (now - this.#prunedAt < 60_000) return;
    this.#prunedAt = now;
    for (const [name, { raised }] of this.#topics)
      if (this.#recent(raised, now).length === 0) this.#topics.delete(name);
  }
}
