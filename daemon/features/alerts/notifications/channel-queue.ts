import { isAbove, type Severity } from '../types.js';
import { secondsUntilRetry } from './back-off.js';
import { ATTEMPTS_BEFORE_ALERT } from './channel-alert.js';
import type { Channel } from './channels.js';
import type { DeliveryFailure } from './failure.js';
import { faultOf, HoldDown } from './hold-down.js';
import { isUrgent, type Notice, topicOf } from './notice.js';
import { Pacing } from './pacing.js';

export const MAX_QUEUED_PER_CHANNEL = 10_000;
export const MAX_GATHERED = 500;

/** A message that waits, as plain JSON. */
export interface Queued {
  /** Of its row. */
  readonly uid: string;
  readonly channelId: number;
  /** It is not about one of this host's own alerts. */
  readonly isShared: boolean;
  /** Which run of this daemon queued it, and as which of its messages. Absent if it came from the database. */
  readonly origin?: { readonly run: string; readonly serial: number };
  notice: Notice;
  isStored: boolean;
  attempts: number;
  lastError: string | null;
  /** Mail recipients who have it already. */
  reached: readonly string[];
  /** The receiver turned down this very message, so those behind it go ahead. */
  isSetAside?: boolean;
  isHeldDown?: boolean;
  /** Its alert was dismissed or forgotten while it was held back. */
  isObsolete?: boolean;
}

interface Entry {
  readonly message: Queued;
  readonly topic: string;
  readonly addedAt: number;
  /** The end of its hold-down, or of its back-off once it is set aside. */
  notBefore: number;
  silencedUntil: number;
}

export interface QueueDeps {
  holdDownSeconds(): number;
  silencedSeconds(notice: Notice): number;
  onChanged(message: Queued): void;
  onRemoved(message: Queued): void;
  onOverflow(): void;
}

/** What this host has to send to one channel, and the rules for what goes when. Times are monotonic milliseconds. */
export class ChannelQueue {
  channel: Channel;
  readonly #deps: QueueDeps;
  readonly #entries = new Map<Queued, Entry>();
  readonly #holdDown: HoldDown;
  readonly #pacing = new Pacing();
  #attempt?: { readonly messages: readonly Queued[]; readonly isEarly: boolean; isOutdated?: boolean };

  constructor(channel: Channel, deps: QueueDeps) {
    this.channel = channel;
    this.#deps = deps;
    this.#holdDown = new HoldDown(() => deps.holdDownSeconds());
  }

  get messages(): Queued[] {
    return [...this.#entries.keys()];
  }

  /** Why it has long been failing, if it has. */
  get lastingError(): string | undefined {
    return this.messages.find(({ attempts }) => attempts >= ATTEMPTS_BEFORE_ALERT)?.lastError ?? undefined;
  }

  /** Those that neither a silence nor a hold-down keeps back. */
  unheld(now: number): Queued[] {
    return [...this.#entries.values()].filter((entry) => !isHeld(entry, now)).map(({ message }) => message);
  }

  /** A message that is held back gives way to a later one about its alert, so that only the net change is told. */
  add(message: Queued, now: number): void {
    const topic = topicOf(message.notice);
    const waiting = [...this.#entries.values()].filter((entry) => entry.topic === topic);
    const entry = this.#entryFor(message, topic, now);
    const { event, isReminder } = message.notice;
    const isWanted = isReminder
      ? waiting.length === 0
      : event === 'cleared'
        ? this.#admitRecovery(entry, waiting, now)
        : this.#admitAlert(entry, waiting, now);
    if (!isWanted) return this.#deps.onRemoved(message);

    this.#entries.set(message, entry);
    this.#deps.onChanged(message);
    if (event === 'raised' && !isHeld(entry, now)) this.#pacing.noteAlert(isUrgent(message.notice));
    if (this.#entries.size <= MAX_QUEUED_PER_CHANNEL) return;
    const { messages } = this;
    this.remove(messages.find(({ notice }) => notice.alert.severity !== 'PROBLEM') ?? messages[0] ?? message);
    this.#deps.onOverflow();
  }

  /** Takes a message from before a restart as it is. A hold-down starts anew. */
  restore(message: Queued, now: number): void {
    const entry = this.#entryFor(message, topicOf(message.notice), now);
    if (message.isHeldDown) entry.notBefore = now + this.#holdDown.seconds * 1000;
    this.#entries.set(message, entry);
  }

  /** Holds each recovery that is the last word on its alert, so that the alert's return can still withdraw it. */
  holdRecoveries(until: number): void {
    const latest = new Map([...this.#entries.values()].map((entry) => [entry.topic, entry]));
    for (const entry of latest.values()) {
      if (entry.message.notice.event !== 'cleared' || entry.message.isShared) continue;
      entry.message.attempts = 0;
      this.#hold(entry, Math.max(until, entry.notBefore));
    }
  }

  remove(message: Queued): void {
    if (this.#entries.delete(message)) this.#deps.onRemoved(message);
    if (this.#entries.size === 0) this.#pacing.reset();
  }

  markObsolete(matches: (notice: Notice) => boolean, now: number): void {
    for (const entry of this.#entries.values()) {
      const { notice } = entry.message;
      if (notice.event === 'raised' && isHeld(entry, now) && matches(notice)) entry.message.isObsolete = true;
    }
  }

  reviewSilences(now: number): void {
    for (const entry of this.#entries.values()) {
      const seconds = this.#deps.silencedSeconds(entry.message.notice);
      entry.silencedUntil = seconds > 0 ? now + seconds * 1000 : Math.min(entry.silencedUntil, now);
    }
  }

  /** An attempt that is under way may still be using the former URL, so its failure starts no back-off. */
  retryNow(): void {
    if (this.#attempt) this.#attempt.isOutdated = true;
    this.#pacing.reset();
    for (const entry of this.#entries.values()) if (entry.message.isSetAside) entry.notBefore = 0;
  }

  /**
   * Gives the messages of the next attempt, or else the time to ask again.
   * A message that is not stored yet waits `graceMs` for that.
   */
  start(now: number, graceMs: number): readonly Queued[] | number {
    if (this.#attempt) return Infinity;
    if (now < this.#pacing.nextAttemptAt) return this.#pacing.nextAttemptAt;
    const { ready, setAside, nextAt } = this.#sort(now, graceMs);
    const gathers = this.channel.kind !== 'webhook';
    const times = ready.map(({ addedAt, notBefore, silencedUntil }) =>
      Math.max(addedAt, notBefore, silencedUntil),
    );
    const sendAt =
      ready.length === 0
        ? Infinity
        : gathers
          ? this.#pacing.endOfBurst(Math.min(...times), Math.max(...times))
          : now;

    let messages: Queued[];
    if (sendAt <= now) {
      const urgent = new Set(
        ready.filter(({ message }) => isUrgent(message.notice)).map(({ topic }) => topic),
      );
      messages = [
        ...ready.filter(({ topic }) => urgent.has(topic)),
        ...ready.filter(({ topic }) => !urgent.has(topic)),
      ]
        .slice(0, gathers ? MAX_GATHERED : 1)
        .map(({ message }) => message);
    } else if (setAside && ready.length === 0) messages = [setAside];
    else return Math.min(sendAt, nextAt);
    this.#attempt = { messages, isEarly: this.#pacing.noteAttempt(now) };
    return messages;
  }

  finish(failure: DeliveryFailure | undefined, now: number): void {
    const { messages = [], isEarly = false, isOutdated = false } = this.#attempt ?? {};
    this.#attempt = undefined;
    const entries = messages.flatMap((message) => this.#entries.get(message) ?? []);
    if (!failure) {
      this.#pacing.noteSuccess(now);
      for (const { topic, message } of entries) this.#holdDown.noteSent(topic, message.notice, now);
      for (const message of messages) this.remove(message);
      return;
    }
    const { blamesMessage = false, reached } = failure.advice;
    // Attempts that a new alert brought forward do not hurry the channel's own alert.
    const counts = !isEarly || messages[0]?.attempts === 0;
    for (const entry of entries) {
      const { message } = entry;
      if (counts || message.attempts === 0) message.attempts += 1;
      message.lastError = failure.message;
      message.reached = reached ?? message.reached;
      message.isSetAside = blamesMessage || message.reached.length > 0;
      if (message.isSetAside) entry.notBefore = now + secondsUntilRetry(message.attempts, failure) * 1000;
      this.#deps.onChanged(message);
    }
    if (blamesMessage) this.#pacing.reset();
    else this.#pacing.noteFailure(failure, now, counts ? messages[0]?.attempts : undefined);
    if (isOutdated) this.retryNow();
  }

  #entryFor(message: Queued, topic: string, now: number): Entry {
    const silencedUntil = now + this.#deps.silencedSeconds(message.notice) * 1000;
    return { message, topic, addedAt: now, notBefore: 0, silencedUntil };
  }

  /** Takes back the latest message about an alert, if it is held back and the receiver cannot have seen it. */
  #withdrawHeld(waiting: Entry[], now: number): Entry | undefined {
    const last = waiting.at(-1);
    if (
      !last ||
      !isHeld(last, now) ||
      last.message.attempts > 0 ||
      this.#attempt?.messages.includes(last.message)
    ) {
      return undefined;
    }
    this.remove(last.message);
    return waiting.pop();
  }

  #admitRecovery(entry: Entry, waiting: Entry[], now: number): boolean {
    if (this.#withdrawHeld(waiting, now)?.message.notice.isFirst) return false;
    if (this.#holdDown.isFlapping(entry.topic, now)) this.#hold(entry, now + this.#holdDown.seconds * 1000);
    return true;
  }

  #admitAlert(entry: Entry, waiting: Entry[], now: number): boolean {
    const { topic, message } = entry;
    this.#holdDown.noteRaised(topic, message.notice, now);
    const withdrawn = this.#withdrawHeld(waiting, now);
    if (withdrawn) message.notice = { ...message.notice, isFirst: withdrawn.message.notice.isFirst };
    // Delivered after this one, a recovery that was set aside would be false.
    for (const { message: earlier } of waiting) {
      if (!earlier.isSetAside || earlier.notice.event !== 'cleared') continue;
      this.remove(earlier);
      message.notice = { ...message.notice, isFirst: false };
    }

    const latest = waiting.at(-1)?.message.notice;
    const told = latest
      ? latest.event === 'raised'
        ? { fault: faultOf(latest), at: now }
        : undefined
      : this.#holdDown.told(topic);
    const isFlapping = this.#holdDown.isFlapping(topic, now);
    if (isFlapping) message.notice = { ...message.notice, holdDownSeconds: this.#holdDown.seconds };
    if (!told) return true;
    // Each return is a new alert, whose reminder would never come.
    if (withdrawn && told.fault === faultOf(message.notice))
      return now - told.at >= (this.channel.remind_seconds ?? Infinity) * 1000;
    const hasRisen = isAbove(message.notice.alert.severity, told.fault.split(' ', 1)[0] as Severity);
    if (
      isFlapping &&
      !hasRisen &&
      told.fault !== faultOf(message.notice) &&
      this.#holdDown.isFamiliar(topic, message.notice, now)
    ) {
      this.#hold(
        entry,
        withdrawn?.message.isHeldDown ? withdrawn.notBefore : now + this.#holdDown.seconds * 1000,
      );
    }
    return true;
  }

  #hold(entry: Entry, until: number): void {
    entry.message.isHeldDown = true;
    entry.notBefore = until;
  }

  /** What could go now in order of arrival, a due message of those set aside, and when more will be due. */
  #sort(now: number, graceMs: number): { ready: Entry[]; setAside?: Queued; nextAt: number } {
    const ready: Entry[] = [];
    const blocked = new Set<string>();
    let setAside: Entry | undefined;
    let nextAt = Infinity;
    for (const entry of this.#entries.values()) {
      const { message, topic } = entry;
      const dueAt = Math.max(
        entry.notBefore,
        entry.silencedUntil,
        message.isStored ? 0 : entry.addedAt + graceMs,
      );
      if (dueAt > now) {
        nextAt = Math.min(nextAt, dueAt);
        if (!message.isSetAside) blocked.add(topic);
      } else if (message.isObsolete) this.remove(message);
      else if (message.isSetAside)
        setAside = setAside && setAside.notBefore <= entry.notBefore ? setAside : entry;
      else if (!blocked.has(topic)) ready.push(entry);
    }
    return { ready, setAside: setAside?.message, nextAt };
  }
}

function isHeld({ message, notBefore, silencedUntil }: Entry, now: number): boolean {
  return silencedUntil > now || (message.isHeldDown === true && message.attempts === 0 && notBefore > now);
}
