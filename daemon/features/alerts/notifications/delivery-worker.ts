import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { DeliveryFailure } from './failure.js';
import type { ChannelQueue, Queued } from './channel-queue.js';
import type { Channel } from './channels.js';
import type { HostQueues } from './host-queues.js';
import type { Message } from './message.js';
import type { Notice } from './notice.js';
import { send } from './send.js';

/** How long a stop waits for a receiver's answer, so that the message is not sent again after the restart. */
const STOP_GRACE_MS = 3000;
const LONGEST_WAIT_MS = 3_600_000;

export interface DeliveryHooks {
  /** How long a message may wait to be stored before it is sent. */
  graceMs(): number;
  /** Saves the local copy, or soon gives up. */
  save(): Promise<void>;
  onStuck(channel: Channel, error: string): void;
  onWorking(channel: Channel): void;
}

/** Sends what is queued. Channels go side by side, so a dead receiver holds up only its own messages. */
export class DeliveryWorker {
  readonly #queues: HostQueues;
  readonly #compose: (notices: readonly Notice[]) => Promise<Message>;
  readonly #log: Logger;
  readonly #attempts = new Set<Promise<void>>();
  #hooks?: DeliveryHooks;
  #timer?: NodeJS.Timeout;
  #isWaking = false;

  constructor(queues: HostQueues, compose: (notices: readonly Notice[]) => Promise<Message>, log: Logger) {
    this.#queues = queues;
    this.#compose = compose;
    this.#log = log;
  }

  start(hooks: DeliveryHooks): void {
    this.#hooks = hooks;
    this.wake();
  }

  wake(): void {
    if (this.#isWaking) return;
    this.#isWaking = true;
    setImmediate(() => {
      this.#isWaking = false;
      if (this.#hooks) this.#startDue(this.#hooks);
    });
  }

  /** A test message has got through, so what waits need not sit out its back-off. */
  retryNow(channelId: number): void {
    this.#queues.get(channelId)?.retryNow();
    this.wake();
  }

  async stop(): Promise<void> {
    this.#hooks = undefined;
    clearTimeout(this.#timer);
    await Promise.race([Promise.all(this.#attempts), sleep(STOP_GRACE_MS, undefined, { ref: false })]);
  }

  #startDue(hooks: DeliveryHooks): void {
    const now = performance.now();
    let nextAt = now + LONGEST_WAIT_MS;
    for (const queue of this.#queues.all) {
      const due = queue.start(now, hooks.graceMs());
      if (typeof due === 'number') {
        nextAt = Math.min(nextAt, due);
        continue;
      }
      const attempt = this.#deliver(queue, due, hooks).finally(() => this.#attempts.delete(attempt));
      this.#attempts.add(attempt);
    }
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.wake(), Math.ceil(nextAt - now)).unref();
  }

  async #deliver(queue: ChannelQueue, messages: readonly Queued[], hooks: DeliveryHooks): Promise<void> {
    // After a crash, an alert that is on record nowhere would be raised and sent again.
    if (messages.some(({ isStored, attempts }) => !isStored && attempts === 0)) await hooks.save();
    const failure = await this.#send(queue.channel, messages);
    queue.finish(failure, performance.now());
    this.wake();

    const { channel, lastingError } = queue;
    if (failure)
      this.#log.warn(
        `Attempt ${messages[0]?.attempts} to notify the channel ${channel.name} failed: ${failure.message}`,
      );
    if (lastingError === undefined && !failure) hooks.onWorking(channel);
    if (lastingError !== undefined && failure && this.#queues.get(channel.id))
      hooks.onStuck(channel, failure.message);
  }

  async #send({ url }: Channel, messages: readonly Queued[]): Promise<DeliveryFailure | undefined> {
    try {
      const message = await this.#compose(messages.map(({ notice }) => notice));
      return await send(url, message, { reached: messages[0]?.reached });
    } catch (error) {
      this.#log.error({ err: error }, 'A notification cannot be put into words');
      return new DeliveryFailure('cannot be sent', { blamesMessage: true });
    }
  }
}
