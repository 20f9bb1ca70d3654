import { randomUUID } from 'node:crypto';
import { lockAlerts, nowInSeconds } from '../rows.js';
import { signal } from '../signals.js';
import type { Alerts, Severity } from '../types.js';
import type { Reader, StoredAlert } from '../view.js';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Model } from '../../../platform/store/journal/types.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import { channelAlertKey } from './channel-alert.js';
import { type ChannelKind, readDestination } from './destination.js';
import { composeMessage } from './message.js';
import { send } from './send.js';

export const CHANNEL_MODEL: Model = { type: 'NotificationChannel', level: 'audit' };

const MAX_CHANNELS = 100;

export interface ChannelFields {
  readonly name: string;
  readonly url: string;
  /** The least severe built-in alert that it gets; null for none. */
  readonly min_severity: Severity | null;
}

export interface Channel extends ChannelFields {
  readonly id: number;
  readonly kind: ChannelKind;
}

export interface QueueState {
  readonly waiting: number;
  readonly last_error: string | null;
}

export function withoutUrl({ id, name, kind, min_severity }: Channel): Omit<Channel, 'url'> {
  return { id, name, kind, min_severity };
}

/** What waits for this channel need not sit out its back-off. */
async function retryNow(tx: Transaction, id: number): Promise<void> {
  await tx.sql`update notifications set due_at = now() where channel_id = ${id} and claimed_by is null and due_at > now()`;
  await signal(tx, 'notifications');
}

function testAlert(name: string, now: number): StoredAlert {
  const message = phrase`This is a test of the notification channel ${name}`;
  const content = { message, details: '', actions: [], data: {} };
  return {
    id: 0,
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
  readonly #alerts: Pick<Alerts, 'within'>;
  readonly #machine: { readonly name: string };
  readonly #reader: () => Promise<Reader>;

  constructor(
    store: Store,
    alerts: Pick<Alerts, 'within'>,
    machine: { readonly name: string },
    reader: () => Promise<Reader>,
  ) {
    this.#store = store;
    this.#alerts = alerts;
    this.#machine = machine;
    this.#reader = reader;
  }

  list(): Promise<Channel[]> {
    return this.#store.sql<Channel[]>`select * from notification_channels order by id`;
  }

  async get(id: number): Promise<Channel | undefined> {
    return (await this.#store.sql<Channel[]>`select * from notification_channels where id = ${id}`)[0];
  }

  async create(fields: ChannelFields): Promise<Channel> {
    const values = { ...fields, kind: readDestination(fields.url).kind };
    return this.#store.write(async (tx) => {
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
    const values = patch.url === undefined ? patch : { ...patch, kind: readDestination(patch.url).kind };
    return this.#store.write(async (tx) => {
      const [channel] = await tx.sql<
        Channel[]
      >`update notification_channels set ${tx.sql(values)} where id = ${id} returning *`;
      if (channel) tx.publish(CHANNEL_MODEL, withoutUrl(channel), false);
      if (patch.url !== undefined) await retryNow(tx, id);
      return channel;
    });
  }

  remove(id: number): Promise<boolean> {
    return this.#store.write(async (tx) => {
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
      machine: this.#machine.name,
      alert: testAlert(name, at),
    } as const;
    const failure = await send(url, composeMessage(notice, await this.#reader()));
    if (failure)
      throw new Refusal('failedDependency', phrase`The test message did not get through: ${failure.message}`);
    await this.#store.write((tx) => retryNow(tx, id));
  }

  async queueState({ id }: Channel): Promise<QueueState> {
    const [state] = await this.#store.sql<[QueueState]>`
      select count(*) as waiting, (array_agg(last_error order by id) filter (where last_error is not null))[1] as last_error
      from notifications where channel_id = ${id}`;
    return state;
  }

  discardQueue({ id }: Channel): Promise<void> {
    return this.#store.write((tx) => this.#discardWithin(tx, id));
  }

  async #discardWithin(tx: Transaction, id: number): Promise<void> {
    await lockAlerts(tx);
    await tx.sql`delete from notifications where channel_id = ${id}`;
    await this.#alerts.within(tx).clear(channelAlertKey(id), 'fleet');
  }
}
