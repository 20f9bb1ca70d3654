import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { type AlertRow, NO_ID } from '../rows.js';
import type { AlertEvent } from '../rules.js';
import { ChannelQueue, MAX_QUEUED_PER_CHANNEL, type Queued } from './channel-queue.js';
import type { Channel } from './channels.js';
import { newNotice, type Notice, noticeFor } from './notice.js';
import type { Routing } from './routing.js';

const MAX_UNSTORED_REMOVALS = 100_000;
/** Time enough after a start for a reading to show that a fault is back. */
const FIRST_READING_MS = 60_000;

/** For each run of the daemon, the number of the latest message that it queued. */
export type Serials = Readonly<Record<string, number>>;

/** What the store does not have yet. */
export interface UnstoredMessages {
  readonly added: readonly Queued[];
  readonly changed: readonly Queued[];
  /** Their uids. */
  readonly removed: readonly string[];
  readonly serials: Serials;
  readonly revision: number;
}

export interface HostQueuesCopy {
  readonly messages: readonly Queued[];
  /** Sent or dropped, although the store may still have them. */
  readonly removed: readonly string[];
  readonly unrouted: readonly AlertEvent[];
}

export function withAlertId(notice: Notice, ids: ReadonlyMap<string, number>): Notice {
  const id = ids.get(notice.alertUid ?? '') ?? NO_ID;
  return id === NO_ID ? notice : { ...notice, alert: { ...notice.alert, id } };
}

/** The messages that this host has to send, in one queue for each channel. */
export class HostQueues {
  readonly #routing: Routing;
  readonly #settings: { readonly ALERT_HOLD_DOWN_SECONDS: number };
  readonly #log: Logger;
  readonly #queues = new Map<number, ChannelQueue>();
  /** Each with the revision of its latest change. */
  readonly #unstored = new Map<Queued, number>();
  #removed = new Set<string>();
  /** From before this host has ever read the channels. */
  #unrouted: AlertEvent[] = [];
  readonly #run = randomUUID();
  readonly #serials: Record<string, number> = {};
  #revision = 0;
  #onChange = (): void => undefined;

  constructor(routing: Routing, settings: { readonly ALERT_HOLD_DOWN_SECONDS: number }, log: Logger) {
    this.#routing = routing;
    this.#settings = settings;
    this.#log = log;
  }

  get all(): ChannelQueue[] {
    return [...this.#queues.values()];
  }

  get(channelId: number): ChannelQueue | undefined {
    return this.#queues.get(channelId);
  }

  /** `isStale` if later changes could not be saved to the copy. */
  restore(copy: HostQueuesCopy | undefined, isStale: boolean, onChange: () => void): void {
    this.followRouting();
    for (const message of copy?.messages ?? []) {
      const queue = this.get(message.channelId);
      queue?.restore(message, performance.now());
      if (queue) this.#unstored.set(message, 0);
      const { origin } = message;
      if (origin) this.#serials[origin.run] = Math.max(origin.serial, this.#serials[origin.run] ?? 0);
    }
    if (isStale)
      for (const queue of this.#queues.values()) queue.holdRecoveries(performance.now() + FIRST_READING_MS);
    this.#removed = new Set(copy?.removed);
    this.#unrouted = [...(copy?.unrouted ?? [])];
    this.#onChange = onChange;
  }

  /** The channels or the silences may have changed. */
  followRouting(): void {
    const { channels } = this.#routing;
    if (!channels) return;
    for (const [id, queue] of this.#queues) {
      if (channels.some((channel) => channel.id === id)) continue;
      for (const message of queue.messages) queue.remove(message);
      this.#queues.delete(id);
    }
    for (const channel of channels) {
      const queue = this.get(channel.id) ?? this.#open(channel);
      if (queue.channel.url !== channel.url) queue.retryNow();
      queue.channel = channel;
      queue.reviewSilences(performance.now());
    }
    for (const event of this.#unrouted.splice(0)) this.broadcast(event);
    this.#onChange();
  }

  broadcast(event: AlertEvent): void {
    if (!this.#routing.channels) this.#unrouted = [...this.#unrouted, event].slice(-MAX_QUEUED_PER_CHANNEL);
    for (const queue of this.#queues.values()) {
      const notice = noticeFor(queue.channel, event, this.#routing.machineName);
      if (notice) this.#add(queue, notice);
    }
  }

  remind(alert: AlertRow, channelIds: readonly number[], at: number): void {
    for (const queue of channelIds.flatMap((id) => this.get(id) ?? [])) {
      this.#add(queue, { ...newNotice('raised', at, alert, this.#routing.machineName), isReminder: true });
    }
  }

  markObsolete(matches: (notice: Notice) => boolean): void {
    for (const queue of this.#queues.values()) queue.markObsolete(matches, performance.now());
  }

  isRemoved(uid: string): boolean {
    return this.#removed.has(uid);
  }

  markUnstored(message: Queued): void {
    message.isStored = false;
    this.#unstored.set(message, ++this.#revision);
    this.#onChange();
  }

  unstored(): UnstoredMessages {
    const messages = [...this.#unstored.keys()];
    return {
      added: messages.filter(({ isStored }) => !isStored),
      changed: messages.filter(({ isStored }) => isStored),
      removed: [...this.#removed],
      serials: { ...this.#serials },
      revision: this.#revision,
    };
  }

  /** `ids` are those of alerts, by uid. What has changed again since stays unstored. */
  markStored({ added, removed, revision }: UnstoredMessages, ids: ReadonlyMap<string, number>): void {
    for (const message of added) message.isStored = true;
    for (const uid of removed) this.#removed.delete(uid);
    for (const [message, changedAt] of this.#unstored) {
      message.notice = withAlertId(message.notice, ids);
      if (changedAt <= revision) this.#unstored.delete(message);
    }
  }

  copy(): HostQueuesCopy {
    const messages = this.all.flatMap((queue) => queue.messages);
    return { messages, removed: [...this.#removed], unrouted: this.#unrouted };
  }

  #add(queue: ChannelQueue, notice: Notice): void {
    const origin = { run: this.#run, serial: (this.#serials[this.#run] ?? 0) + 1 };
    this.#serials[this.#run] = origin.serial;
    const fresh = { origin, isShared: false, isStored: false, attempts: 0, lastError: null, reached: [] };
    queue.add({ ...fresh, uid: notice.id, channelId: queue.channel.id, notice }, performance.now());
  }

  #open(channel: Channel): ChannelQueue {
    const queue = new ChannelQueue(channel, {
      holdDownSeconds: () => this.#settings.ALERT_HOLD_DOWN_SECONDS,
      silencedSeconds: ({ alert }) => this.#routing.silencedSeconds(alert),
      onChanged: (message) => {
        this.#unstored.set(message, ++this.#revision);
        this.#onChange();
      },
      onRemoved: (message) => {
        this.#unstored.delete(message);
        // Even one that does not count as stored may be, by a commit whose answer was lost.
        if (message.isStored || this.#removed.size < MAX_UNSTORED_REMOVALS) this.#removed.add(message.uid);
        this.#onChange();
      },
      onOverflow: () =>
        this.#log.error(
          `Dropped the oldest of ${MAX_QUEUED_PER_CHANNEL} messages for notification channel ${channel.id}`,
        ),
    });
    this.#queues.set(channel.id, queue);
    return queue;
  }
}
