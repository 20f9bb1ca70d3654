import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { BackgroundTask } from '../../../platform/store/background-task.js';
import { persist } from '../persist.js';
import type { Reader } from '../view.js';
import type { Store } from '../../../platform/store/store.js';
import { composeMessage } from './message.js';
import type { Delivery, DeliveryQueue } from './queue.js';
import { send } from './send.js';

/** How long a stop waits for a receiver's answer, so that the message is not sent again after the restart. */
const STOP_GRACE_MS = 3000;
/** Keeps a row that another daemon holds from being asked for in a tight loop. */
const SHORTEST_WAIT_SECONDS = 0.05;

/** Sends what is queued. Channels go side by side, so a dead receiver holds up only its own messages. */
export class DeliveryWorker {
  readonly #store: Store;
  readonly #queue: DeliveryQueue;
  readonly #reader: () => Promise<Reader>;
  readonly #log: Logger;
  readonly #task: BackgroundTask;
  readonly #sendingByChannel = new Map<number, Promise<void>>();

  constructor(store: Store, queue: DeliveryQueue, reader: () => Promise<Reader>, log: Logger) {
    this.#store = store;
    this.#queue = queue;
    this.#reader = reader;
    this.#log = log;
    this.#task = new BackgroundTask('Sending notifications', store, log, () => this.#startDue());
  }

  wake(): void {
    this.#task.wake();
  }

  async stop(): Promise<void> {
    this.#task.stop();
    await Promise.race([
      this.#task.settle().then(() => Promise.all(this.#sendingByChannel.values())),
      sleep(STOP_GRACE_MS, undefined, { ref: false }),
    ]);
  }

  async #startDue(): Promise<number | undefined> {
    const reader = await this.#reader();
    for (const delivery of await this.#queue.claimDue([...this.#sendingByChannel.keys()])) {
      const sending = this.#deliver(delivery, reader)
        .catch((error: unknown) => this.#log.error({ err: error }, 'A notification cannot be put into words'))
        .finally(() => {
          this.#sendingByChannel.delete(delivery.channel_id);
          this.wake();
        });
      this.#sendingByChannel.set(delivery.channel_id, sending);
    }
    const seconds = await this.#queue.secondsUntilDue([...this.#sendingByChannel.keys()]);
    return seconds === undefined ? undefined : Math.max(seconds, SHORTEST_WAIT_SECONDS);
  }

  async #deliver(delivery: Delivery, reader: Reader): Promise<void> {
    const { url, notice, reached, name, attempts } = delivery;
    const failure = await send(url, composeMessage(notice, reader), { reached });
    if (failure)
      this.#log.warn(`Attempt ${attempts} to notify the channel ${name} failed: ${failure.message}`);
    await persist(this.#store, () =>
      failure ? this.#queue.recordFailure(delivery, failure) : this.#queue.recordSuccess(delivery),
    );
  }
}
