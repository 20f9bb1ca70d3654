import { holdsLevel, type Level } from '../../../common/levels.js';
import { Batch } from '../../net/batch.js';
import { packIntoArrays } from '../../net/json-arrays.js';
import { CLOSE, MAX_BACKLOG_BYTES } from '../../net/limits.js';
import type { Socket } from '../../net/types.js';
import type { Journal } from './journal.js';
import type { StoredEvent } from './stored-event.js';
import type { JournalEvent, Topic } from './types.js';

/** A wire format. An event is rendered once for all the subscribers whose formats have the same key. */
export interface EventFormat {
  readonly key: string;
  /** Undefined leaves the event out. */
  render(event: JournalEvent): string | undefined;
}

export interface Subscriber {
  readonly socket: Socket;
  readonly format: EventFormat;
  readonly level: Level;
}

/** What a subscription needs of the hub. */
export interface Feed {
  readonly journal: Journal;
  /** The last `seq` that live subscribers have been sent. */
  readonly head: number;
  forget(subscription: Subscription): void;
}

interface TopicPlace {
  /** Events up to this `seq` are not wanted, or have been sent. */
  after: number;
  readonly joinedAt: number;
}

interface Replay {
  /** Events with no `seq` that came meanwhile, each with the `seq` that it follows. */
  readonly held: { readonly event: StoredEvent; readonly follows: number }[];
  heldBytes: number;
}

/** One socket's topics. It is either live, and fed by the hub, or replaying from the journal at its reader's pace. */
export class Subscription {
  readonly #feed: Feed;
  readonly #subscriber: Subscriber;
  /** Live subscriptions with the same signature are sent the same bytes. */
  signature = '';
  readonly #topics = new Map<Topic, TopicPlace>();
  #replay: Replay | undefined;
  #isBatched = false;

  constructor(feed: Feed, subscriber: Subscriber) {
    this.#feed = feed;
    this.#subscriber = subscriber;
  }

  get topics(): Topic[] {
    return [...this.#topics.keys()];
  }

  get isLive(): boolean {
    return this.#replay === undefined;
  }

  /** Whether events go out as JSON arrays of those that are ready together, instead of a frame each. */
  get isBatched(): boolean {
    return this.#isBatched;
  }

  set isBatched(isBatched: boolean) {
    this.#isBatched = isBatched;
    this.#sign();
  }

  /** Adds topics from now on, or from a `since` that the hub has checked. Topics already held go on unchanged. */
  add(topics: readonly Topic[], since = this.#feed.head): void {
    if (this.isLive) for (const place of this.#topics.values()) place.after = this.#feed.head;
    for (const topic of topics) {
      if (!this.#topics.has(topic)) this.#topics.set(topic, { after: since, joinedAt: preciseNow() });
    }
    this.#sign();
    if (this.isLive && since < this.#feed.head) {
      this.#replay = { held: [], heldBytes: 0 };
      this.#runReplay(this.#replay).catch(() => this.drop('The journal cannot be read now'));
    }
  }

  remove(topics: readonly Topic[]): void {
    for (const topic of topics) this.#topics.delete(topic);
    this.#sign();
  }

  end(): void {
    this.#topics.clear();
    this.#feed.forget(this);
  }

  /** Closes the socket with the code that tells its reader to resume. */
  drop(reason: string): void {
    this.end();
    this.#subscriber.socket.close(CLOSE.tryAgain, reason);
  }

  /** The events that this subscriber wants, or null if there are none. */
  render(events: readonly StoredEvent[]): Batch | null {
    const messages: string[] = [];
    for (const event of events) {
      const message = this.#wants(event) ? this.#subscriber.format.render(event) : undefined;
      if (message !== undefined) messages.push(message);
    }
    return this.frame(messages);
  }

  /** Rendered events in the frames that this subscriber has asked for, or null if there are none. */
  frame(messages: readonly string[]): Batch | null {
    if (messages.length === 0) return null;
    return new Batch(this.#isBatched ? packIntoArrays(messages) : messages);
  }

  send(batch: Batch | null): void {
    if (batch === null) return;
    if (this.#subscriber.socket.buffered() > MAX_BACKLOG_BYTES)
      this.drop('Too far behind; resume with since');
    else this.#subscriber.socket.sendBatch(batch);
  }

  /** During a replay, keeps what the journal will not bring. */
  hold(events: readonly StoredEvent[]): void {
    const replay = this.#replay;
    if (replay === undefined) return;
    for (const event of events) {
      if (event.seq !== undefined || !this.#wants(event)) continue;
      replay.held.push({ event, follows: this.#feed.head });
      replay.heldBytes += event.json.length;
    }
    if (replay.heldBytes > MAX_BACKLOG_BYTES) this.drop('Too far behind; resume with since');
  }

  #sign(): void {
    const { format, level } = this.#subscriber;
    this.signature = `${format.key} ${level} ${this.#isBatched} ${this.topics.sort().join()}`;
  }

  #wants({ topic, level, seq, shownAt }: StoredEvent): boolean {
    const place = this.#topics.get(topic);
    if (place === undefined || !holdsLevel(this.#subscriber.level, level)) return false;
    if (seq === undefined) return true;
    // A time that has not come yet is from an earlier run, whose clock was ahead.
    const wasShown = shownAt !== undefined && shownAt >= place.joinedAt && shownAt <= preciseNow();
    return seq > place.after && !wasShown;
  }

  async #runReplay(replay: Replay): Promise<void> {
    while (this.#topics.size > 0) {
      const places = [...this.#topics.values()];
      const after = Math.min(...places.map((place) => place.after));
      const due = replay.held.splice(0, replay.held.findLastIndex(({ follows }) => follows <= after) + 1);
      for (const { event } of due) replay.heldBytes -= event.json.length;
      this.send(this.render(due.map(({ event }) => event)));
      // No await lies between this check and going live, so no event can slip through.
      if (after >= this.#feed.head) break;

      const page = await this.#feed.journal.page(
        after,
        replay.held[0]?.follows ?? this.#feed.head,
        this.topics,
      );
      if (page.floor > after) return this.drop('The journal has moved on');
      // A topic that was added during the read is not in this page.
      if ([...this.#topics.values()].some((place) => !places.includes(place))) continue;
      this.send(this.render(page.events));
      for (const place of places) place.after = Math.max(place.after, page.through);
      await this.#subscriber.socket.drained();
    }
    this.#replay = undefined;
  }
}

/** Milliseconds since 1970, with fractions, and never running backwards within one process. */
export function preciseNow(): number {
  return performance.timeOrigin + performance.now();
}
