import type { Fragment, ISql } from 'postgres';
import { asJson, lockAlerts } from '../rows.js';
import { signal } from '../signals.js';
import type { Alerts } from '../types.js';
import type { Store } from '../../../platform/store/store.js';
import { secondsUntilRetry } from './back-off.js';
import { channelAlert, channelAlertKey } from './channel-alert.js';
import type { DeliveryFailure } from './failure.js';
import type { Notice } from './message.js';

/** Three times as long as an attempt may take. After it, another daemon takes the sender for dead. */
const CLAIM_SECONDS = 60;
/** About two minutes of failures. */
const ATTEMPTS_BEFORE_ALERT = 8;

export interface Delivery {
  readonly id: number;
  readonly channel_id: number;
  readonly name: string;
  readonly url: string;
  readonly notice: Notice;
  /** With this one. */
  readonly attempts: number;
  readonly reached: readonly string[];
}

/** What each channel would send next: its oldest message, and the soonest due of those set aside. */
function candidates(sql: ISql, busyChannels: readonly number[]): Fragment {
  return sql`
    select head.id, head.due_at, channel.id as channel_id
    from notification_channels channel, lateral (
      (select id, due_at from notifications where channel_id = channel.id and not set_aside order by id limit 1)
      union all
      (select id, due_at from notifications where channel_id = channel.id and set_aside order by due_at limit 1)
    ) head
    where channel.id not in ${sql([0, ...busyChannels])}`;
}

/** The messages that wait to be sent. A claim gives each to one daemon at a time, in order for each channel. */
export class DeliveryQueue {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #alerts: Pick<Alerts, 'within'>;

  constructor(store: Store, machineId: number, alerts: Pick<Alerts, 'within'>) {
    this.#store = store;
    this.#machineId = machineId;
    this.#alerts = alerts;
  }

  /** A claim from before a restart has no sender, and need not be waited out. */
  async releaseOwnClaims(): Promise<void> {
    await this.#store
      .sql`update notifications set claimed_by = null, due_at = now() where claimed_by = ${this.#machineId}`;
  }

  /** At most one message for each channel that is not busy. */
  claimDue(busyChannels: readonly number[]): Promise<Delivery[]> {
    const { sql } = this.#store;
    // The outer `due_at` is checked again once the row is ours, so two daemons cannot both win.
    return sql<Delivery[]>`
      update notifications message
      set claimed_by = ${this.#machineId}, attempts = attempts + 1, due_at = now() + make_interval(secs => ${CLAIM_SECONDS})
      from notification_channels channel
      where channel.id = message.channel_id and message.due_at <= now() and message.id in (
        select id from notifications where id in (
          select distinct on (channel_id) id from (${candidates(sql, busyChannels)}) candidate
          where due_at <= now() order by channel_id, due_at
        ) for update skip locked
      )
      returning message.id, channel_id, name, url, notice, attempts, reached`;
  }

  async secondsUntilDue(busyChannels: readonly number[]): Promise<number | undefined> {
    const { sql } = this.#store;
    const [{ seconds }] = await sql<[{ seconds: number | null }]>`
      select extract(epoch from min(due_at) - now())::float8 as seconds from (${candidates(sql, busyChannels)}) candidate`;
    return seconds ?? undefined;
  }

  recordSuccess({ id, channel_id }: Delivery): Promise<void> {
    return this.#store.write(async (tx) => {
      await lockAlerts(tx);
      await tx.sql`delete from notifications where id = ${id}`;
      const stuck = await tx.sql`
        select from notifications where channel_id = ${channel_id} and attempts >= ${ATTEMPTS_BEFORE_ALERT} limit 1`;
      if (stuck.length === 0) await this.#alerts.within(tx).clear(channelAlertKey(channel_id), 'fleet');
      // This daemon may be stopping, and the others would wait out its claim.
      await signal(tx, 'notifications');
    });
  }

  recordFailure(delivery: Delivery, failure: DeliveryFailure): Promise<void> {
    const { id, channel_id, name, attempts } = delivery;
    const { blamesMessage = false, reached = delivery.reached } = failure.advice;
    return this.#store.write(async (tx) => {
      const deservesAlert = attempts >= ATTEMPTS_BEFORE_ALERT;
      if (deservesAlert) await lockAlerts(tx);
      const { count } = await tx.sql`
        update notifications
        set claimed_by = null, last_error = ${failure.message}, set_aside = ${blamesMessage},
          reached = ${asJson(tx.sql, reached)},
          due_at = now() + make_interval(secs => ${secondsUntilRetry(attempts, failure)})
        where id = ${id} and attempts = ${attempts}`;
      if (count > 0 && deservesAlert)
        await this.#alerts.within(tx).raise(channelAlert(channel_id, name, failure.message));
      await signal(tx, 'notifications');
    });
  }
}
