import type { Logger } from 'pino';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Batch } from '../../net/batch.js';
import type { Journal } from './journal.js';
import { StoredEvent } from './stored-event.js';
import { type Feed, type Subscriber, Subscription } from './subscription.js';
import type { EventDraft, JournalEvent, ModelChange, Topic } from './types.js';

/** Fans events out to sockets and to listeners in this process. */
export class Hub implements Feed {
  readonly #log: Logger;
  /** Resolves once everything committed up to a `seq` has been delivered. */
  readonly #catchUp: (seq: number) => Promise<void>;
  readonly #subscriptions = new Set<Subscription>();
  readonly #listeners = new Map<string, ((event: JournalEvent) => void)[]>();
  readonly #gapListeners: (() => void)[] = [];
  /** Like `head`, but it stays while only other hosts write, and nobody here wants what they do. */
  lastRead = 0;

  constructor(
    readonly journal: Journal,
    public head: number,
    log: Logger,
    catchUp: (seq: number) => Promise<void>,
  ) {
    this.#log = log;
    this.#catchUp = catchUp;
  }

  get subscriberCount(): number {
    return this.#subscriptions.size;
  }

  /** Whether a socket or a listener would be given a change of one of these models. */
  wantsModels(types: readonly string[]): boolean {
    if (types.length === 0) return false;
    if (this.#listeners.has('models') || types.some((type) => this.#listeners.has(`models ${type}`)))
      return true;
    for (const subscription of this.#subscriptions) if (subscription.topics.includes('models')) return true;
    return false;
  }

  /** Starts with no topic: see `Subscription.add`. The caller ends it when the socket closes. */
  subscribe(subscriber: Subscriber): Subscription {
    const subscription = new Subscription(this, subscriber);
    this.#subscriptions.add(subscription);
    return subscription;
  }

  forget(subscription: Subscription): void {
    this.#subscriptions.delete(subscription);
  }

  /** Refuses a `since` from which a replay could not be whole. */
  async checkSince(since: number): Promise<void> {
    const { head, floor } = await this.journal.bounds();
    if (since > head)
      throw new Refusal('gone', phrase`The journal never issued seq ${since}; its newest is ${head}`);
    if (since < floor)
      throw new Refusal('gone', phrase`The journal no longer reaches back to seq ${since}, only to ${floor}`);
    if (since < head && (await this.journal.wasLeapedOver(since)))
      throw new Refusal(
        'gone',
        phrase`The journal was restored from a backup that is older than seq ${since}`,
      );
    // Another daemon of the fleet may have told the client of events that have not reached us yet.
    await this.#catchUp(since);
  }

  /** Committed events of a topic, in order. */
  listen(topic: Topic, listener: (event: JournalEvent) => void): void {
    this.#addListener(topic, listener);
  }

  /** Committed changes of one model, by any daemon. Cheaper than `listen`, since no other is parsed. */
  listenToModel(type: string, listener: (change: ModelChange) => void): void {
    this.#addListener(`models ${type}`, (event) => listener(event.data as ModelChange));
  }

  /** Retention removed events before this daemon could read them, so any copy of stored data may be stale. */
  onGap(listener: () => void): void {
    this.#gapListeners.push(listener);
  }

  /** Sends an event that has no `seq` and is not journalled. */
  sendLive(...drafts: EventDraft[]): void {
    if (this.#subscriptions.size > 0) this.#fanOut(drafts.map((draft) => StoredEvent.fromDraft(draft)));
  }

  /** For the follower: the next committed events, which complete the journal up to `through`. */
  deliver(events: readonly StoredEvent[], through: number): void {
    this.head = this.lastRead = through;
    // Listeners come first, so that a revoked key's sockets close before they hear any more.
    for (const event of events) {
      this.#notify(event.topic, event);
      if (event.modelType !== undefined) this.#notify(`models ${event.modelType}`, event);
    }
    this.#fanOut(events);
  }

  /** For the follower: skips what is lost, and sends every subscriber to learn so by resuming. */
  skipTo(seq: number): void {
    this.head = seq;
    for (const subscription of this.#subscriptions) subscription.drop('The journal has moved on');
    for (const listener of this.#gapListeners) listener();
  }

  #addListener(key: string, listener: (event: JournalEvent) => void): void {
    this.#listeners.set(key, [...(this.#listeners.get(key) ?? []), listener]);
  }

  #notify(key: string, event: JournalEvent): void {
    for (const listener of this.#listeners.get(key) ?? []) {
      try {
        listener(event);
      } catch (err) {
        this.#log.error({ err, seq: event.seq }, 'An event listener failed');
      }
    }
  }

  #fanOut(events: readonly StoredEvent[]): void {
    const batches = new Map<string, Batch | null>();
    // Who wants an event that has been shown before depends on when they joined.
    const canShare = events.every((event) => event.shownAt === undefined);
    for (const subscription of this.#subscriptions) {
      if (!subscription.isLive) {
        subscription.hold(events);
        continue;
      }
      try {
        let batch = batches.get(subscription.signature);
        if (batch === undefined) {
          batch = subscription.render(events);
          if (canShare) batches.set(subscription.signature, batch);
        }
        subscription.send(batch);
      } catch (err) {
        this.#log.error({ err }, 'An event could not be sent');
        subscription.drop('An event could not be sent');
      }
    }
  }
}
