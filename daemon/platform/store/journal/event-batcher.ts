import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { HostState } from '../host-state.js';
import { isOutage } from '../outage.js';
import type { Store, Transaction } from '../store.js';
import type { Hub } from './hub.js';
import type { StoredEvent } from './stored-event.js';
import { preciseNow } from './subscription.js';
import type { EventDraft } from './types.js';

const EVENTS_PER_COMMIT = 2000;
/** Past this many events waiting for the store, a source with a cursor is made to wait, and others' events only go out live. */
const MAX_BACKLOG_EVENTS = 50_000;
/** A commit that takes longer counts as an outage. */
const SLOW_COMMIT_MS = 5000;
const FLUSH_TIMEOUT_MS = 3000;

interface Announcement {
  readonly drafts: readonly EventDraft[];
  readonly alongside: ((tx: Transaction) => unknown) | undefined;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  /** Its events in the commit under way. */
  events: StoredEvent[];
  shownAt?: number;
}

/**
 * Journals news of the host in group commits. While the store is down the news still goes out, without `seq`,
 * and is journalled afterwards for those who missed it.
 */
export class EventBatcher {
  readonly #store: Store;
  readonly #hub: Hub;
  readonly #hostState: HostState;
  readonly #queue: Announcement[] = [];
  #backlog = 0;
  #isStalled = false;
  #writing: Promise<void> | undefined;

  constructor(store: Store, hub: Hub, hostState: HostState) {
    this.#store = store;
    this.#hub = hub;
    this.#hostState = hostState;
    store.onChange((isUp) => {
      if (!isUp && this.#queue.length > 0) this.#stall();
    });
  }

  /** Resolves once the events have gone out. `alongside` runs in their transaction, to save a cursor with them. */
  announce(drafts: readonly EventDraft[], alongside?: (tx: Transaction) => unknown): Promise<void> {
    if (this.#isStalled && !alongside && this.#backlog + drafts.length > MAX_BACKLOG_EVENTS)
      return Promise.resolve(this.#hub.sendLive(...drafts));
    return new Promise((resolve, reject) => {
      const announcement = { drafts, alongside, resolve, reject, events: [] };
      this.#queue.push(announcement);
      this.#backlog += drafts.length;
      if (this.#isStalled) this.#show(announcement);
      this.#writing ??= this.#writeQueue();
    });
  }

  /** Gives what is queued a moment to reach the store before a stop. */
  async flush(): Promise<void> {
    if (!this.#isStalled)
      await Promise.race([this.#writing, delay(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
  }

  #stall(): void {
    this.#isStalled = true;
    for (const announcement of this.#queue) this.#show(announcement);
  }

  #show(announcement: Announcement): void {
    if (announcement.shownAt !== undefined) return;
    announcement.shownAt = preciseNow();
    for (const event of announcement.events) event.shownAt = announcement.shownAt;
    this.#hub.sendLive(...announcement.drafts);
    if (!announcement.alongside || this.#backlog <= MAX_BACKLOG_EVENTS) announcement.resolve();
  }

  async #writeQueue(): Promise<void> {
    while (this.#queue.length > 0) {
      let count = 0;
      const end = this.#queue.findIndex(({ drafts }) => (count += drafts.length || 1) >= EVENTS_PER_COMMIT);
      const group = this.#queue.slice(0, end === -1 ? undefined : end + 1);
      try {
        await this.#commit(group);
      } catch (error) {
        for (const { reject } of group) reject(error);
      }
      this.#queue.splice(0, group.length);
      for (const { drafts, resolve } of group) {
        this.#backlog -= drafts.length;
        resolve();
      }
    }
    this.#isStalled = false;
    this.#writing = undefined;
  }

  async #commit(group: readonly Announcement[]): Promise<void> {
    const groupId = randomUUID();
    const write = async (tx: Transaction): Promise<void> => {
      // An outage can hide a commit that did happen; then its id is already there.
      if (!(await this.#hostState.set(tx, 'last-announcement', groupId))) return;
      for (const announcement of group) {
        await announcement.alongside?.(tx);
        announcement.events = announcement.drafts.map((draft) =>
          Object.assign(tx.emit(draft), { shownAt: announcement.shownAt }),
        );
      }
    };
    for (;;) {
      if (!this.#store.isUp) this.#stall();
      await this.#store.whenUp();
      const timer = setTimeout(() => this.#stall(), SLOW_COMMIT_MS);
      try {
        await this.#store.write(write);
        // What is announced from now on waits its turn for a seq.
        this.#isStalled = false;
        return;
      } catch (error) {
        if (!isOutage(error)) throw error;
        this.#store.reportOutage(error);
      } finally {
        clearTimeout(timer);
      }
    }
  }
}
