import type { Logger } from 'pino';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Transaction } from '../../../platform/store/store.js';
import { type AlertRow, asJson } from '../rows.js';
import type { AlertEvent } from '../rules.js';
import { signal } from '../signals.js';
import { MAX_QUEUED_PER_CHANNEL } from './channel-queue.js';
import { isUrgent, newNotice, type Notice, noticeFor, type Subscription, topicOf } from './notice.js';

async function isFull({ sql }: Transaction, channelId: number): Promise<boolean> {
  const [{ count }] = await sql<
    [{ count: number }]
  >`select count(*) from notifications where channel_id = ${channelId}`;
  return count >= MAX_QUEUED_PER_CHANNEL;
}

function holdChannels({ sql }: Transaction): Promise<Subscription[]> {
  return sql<Subscription[]>`select id, min_severity from notification_channels order by id for key share`;
}

async function machineName({ sql }: Transaction, { machine_id }: AlertRow): Promise<string | null> {
  if (machine_id === null) return null;
  return (await sql<{ name: string }[]>`select name from machines where id = ${machine_id}`)[0]?.name ?? null;
}

async function enqueue(tx: Transaction, notice: Notice, channelId: number): Promise<void> {
  const { sql } = tx;
  const topic = topicOf(notice);
  await sql`insert into notifications (channel_id, notice, topic) values (${channelId}, ${asJson(sql, notice)}, ${topic})`;
  // Earlier messages about the same alert go ahead with it.
  if (isUrgent(notice)) {
    await sql`update notifications set is_urgent = true where channel_id = ${channelId} and topic = ${topic} and not is_urgent`;
  }
  await signal(tx, 'notifications');
}

/**
 * Queues the messages of custom and fleet-wide alerts in the transaction that changes the alert, so that there is
 * never one without the other. Some host then takes them into its own queue.
 */
export class Outbox {
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  async broadcast(tx: Transaction, event: AlertEvent): Promise<void> {
    const machine = await machineName(tx, event.alert);
    for (const channel of await holdChannels(tx)) {
      const notice = noticeFor(channel, event, machine);
      if (!notice) continue;
      // There is nobody to refuse, and the latest message is worth the most.
      if (await isFull(tx, channel.id)) {
        const { count } = await tx.sql`
          delete from notifications where id = (
            select id from notifications where channel_id = ${channel.id} and sender is null order by is_urgent, id limit 1
          )`;
        if (count > 0)
          this.#log.error(
            `Dropped the oldest of ${MAX_QUEUED_PER_CHANNEL} messages for notification channel ${channel.id}`,
          );
      }
      await enqueue(tx, notice, channel.id);
    }
  }

  async remind(tx: Transaction, alert: AlertRow, channelIds: readonly number[], at: number): Promise<void> {
    const machine = await machineName(tx, alert);
    for (const { id } of await holdChannels(tx)) {
      if (!channelIds.includes(id) || (await isFull(tx, id))) continue;
      await enqueue(tx, { ...newNotice('raised', at, alert, machine), isReminder: true }, id);
    }
  }

  async sendTo(tx: Transaction, alert: AlertRow, channelId: number): Promise<void> {
    if (!(await holdChannels(tx)).some(({ id }) => id === channelId)) {
      throw new Refusal(
        'invalid',
        phrase`The notify parameter ${channelId} is the id of no notification channel`,
        {
          extra: { field: 'notify' },
        },
      );
    }
    if (await isFull(tx, channelId)) {
      throw new Refusal(
        'tooMany',
        phrase`The channel already has ${MAX_QUEUED_PER_CHANNEL} messages waiting`,
      );
    }
    await enqueue(tx, newNotice('raised', alert.last_seen, alert, await machineName(tx, alert)), channelId);
  }
}
