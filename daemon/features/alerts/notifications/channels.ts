import { randomUUID } from 'node:crypto';
import type { ISql } from 'postgres';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Model } from '../../../platform/store/journal/types.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import { lockAlerts, NO_ID, nowInSeconds } from '../rows.js';
import { signal } from '../signals.js';
import type { Alerts, Severity } from '../types.js';
import type { StoredAlert } from '../view.js';
import { channelAlertKey } from './channel-alert.js';
import { type ChannelKind, checkNewUrl, readDestination } from './destination.js';
import type { Message } from './message.js';
import type { Notice } from './notice.js';
import { send } from './send.js';

export const CHANNEL_MODEL: Model = { type: 'NotificationChannel', level: 'audit' };

const MAX_CHANNELS = 100;

export interface ChannelFields {
  readonly name: string;
  readonly url: string;
  /** The least severe built-in alert that it gets; null for none. */
  readonly min_severity: Severity | null;
  /** How often it is reminded of an open PROBLEM; null for never. */
  readonly remind_seconds: number | null;
}

export interface Channel extends ChannelFields {
  readonly id: number;
  readonly kind: ChannelKind;
}

export interface QueueState {
  readonly waiting: number;
  readonly last_error: string | null;
}

export interface ChannelsDeps {
  readonly store: Store;
  readonly alerts: Pick<Alerts, 'within'>;
  machineName(): string;
  compose(notices: readonly Notice[]): Promise<Message>;
  /** Waits until this host's queues and the database are in step. */
  settle(): Promise<void>;
  /** Tells this host's queues at once, ahead of the signal. */
  onDiscarded(): void;
}

export function withoutUrl({ id, name, kind, min_severity, remind_seconds }: Channel): Omit<Channel, 'url'> {
  return { id, name, kind, min_severity, remind_seconds };
}

export function readChannels(sql: ISql): Promise<Channel[]> {
  return sql<Channel[]>`select * from notification_channels order by id`;
}

function testAlert(name: string, now: number): StoredAlert {
  const message = phrase`This is a test of the notification channel ${name}`;
  const content = { message, details: '', actions: [], data: {} };
  return {
    id: NO_ID,
    key: '',
    machine_id: null,
    severity: 'REPORT',
    timestamp: now,
    last_seen: now,
    times_seen: 1,
    ttl: null,
    content,
  };
}

export class Channels {
  readonly #store: Store;
  readonly #deps: ChannelsDeps;

  constructor(deps: ChannelsDeps) {
    this.#store = deps.store;
    this.#deps = deps;
  }

  list(): Promise<Channel[]> {
    return readChannels(this.#store.sql);
  }

  async get(id: number): Promise<Channel | undefined> {
    return (await this.#store.sql<Channel[]>`select * from notification_channels where id = ${id}`)[0];
  }

  async create(fields: ChannelFields): Promise<Channel> {
    checkNewUrl(fields.url);
    const values = { ...fields, kind: readDestination(fields.url).kind };
    return this.#write(async (tx) => {
      await lockAlerts(tx);
      if ((await tx.sql`select from notification_channels`).length >= MAX_CHANNELS) {
        throw new Refusal('conflict', phrase`There is room for ${MAX_CHANNELS} notification channels`);
      }
      const [channel] = await tx.sql<
        [Channel]
      >`insert into notification_channels ${tx.sql(values)} returning *`;
      tx.publish(CHANNEL_MODEL, withoutUrl(channel), true);
      return channel;
    });
  }

  async update(id: number, patch: Partial<ChannelFields>): Promise<Channel | undefined> {
    if (Object.keys(patch).length === 0) return this.get(id);
    if (patch.url !== undefined && patch.url !== (await this.get(id))?.url) checkNewUrl(patch.url);
    const values = patch.url === undefined ? patch : { ...patch, kind: readDestination(patch.url).kind };
    return this.#write(async (tx) => {
      const [channel] = await tx.sql<
        Channel[]
      >`update notification_channels set ${tx.sql(values)} where id = ${id} returning *`;
      if (channel) tx.publish(CHANNEL_MODEL, withoutUrl(channel), false);
      if (patch.url !== undefined) await signal(tx, 'retry', id);
      return channel;
    });
  }

  remove(id: number): Promise<boolean> {
    return this.#write(async (tx) => {
      await this.#discardWithin(tx, id);
      const { count } = await tx.sql`delete from notification_channels where id = ${id}`;
      if (count > 0) tx.publishDelete(CHANNEL_MODEL, id);
      return count > 0;
    });
  }

  /** Sends at once, past the queue. */
  async test({ id, name, url }: Channel): Promise<void> {
    const at = nowInSeconds();
    const notice = {
      id: randomUUID(),
      event: 'test',
      at,
      machine: this.#deps.machineName(),
      alert: testAlert(name, at),
    } as const;
    const failure = await send(url, await this.#deps.compose([notice]));
    if (failure)
      throw new Refusal('failedDependency', phrase`The test message did not get through: ${failure.message}`);
    await this.#store.write((tx) => signal(tx, 'retry', id));
  }

  async queueState({ id }: Channel): Promise<QueueState> {
    await this.#deps.settle();
    const [state] = await this.#store.sql<[QueueState]>`
      select count(*) as waiting, (array_agg(last_error order by id) filter (where last_error is not null))[1] as last_error
      from notifications where channel_id = ${id}`;
    return state;
  }

  async discardQueue({ id }: Channel): Promise<void> {
    await this.#deps.settle();
    await this.#write(async (tx) => {
      await this.#discardWithin(tx, id);
      await signal(tx, 'discarded');
      tx.afterCommit(() => this.#deps.onDiscarded());
    });
  }

  async #discardWithin(tx: Transaction, id: number): Promise<void> {
    await lockAlerts(tx);
    await tx.sql`delete from notifications where channel_id = ${id}`;
    // As a daemon of the release before raises it.
    await this.#deps.alerts.within(tx).forget(channelAlertKey(id), 'fleet');
  }

  /** Resolves once the change holds for this host's next alert. */
  async #write<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const result = await this.#store.write(work);
    await this.#deps.settle();
    return result;
  }
}
