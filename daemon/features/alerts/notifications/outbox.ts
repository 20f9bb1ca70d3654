import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { asJson } from '../rows.js';
import { signal } from '../signals.js';
import { SEVERITIES, type Severity } from '../types.js';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Transaction } from '../../../platform/store/store.js';
import { channelAlertKey } from './channel-alert.js';
import type { Notice } from './message.js';

const MAX_QUEUED_PER_CHANNEL = 10_000;

type News = Pick<Notice, 'event' | 'at' | 'alert'>;

async function isFull({ sql }: Transaction, channelId: number): Promise<boolean> {
  const [{ count }] = await sql<
    [{ count: number }]
  >`select count(*) from notifications where channel_id = ${channelId}`;
  return count >= MAX_QUEUED_PER_CHANNEL;
}

async function enqueue(tx: Transaction, news: News, channelId: number): Promise<void> {
  const { sql } = tx;
  const [machine] = await sql<
    { name: string }[]
  >`select name from machines where id = ${news.alert.machine_id}`;
  const notice: Notice = { id: randomUUID(), machine: machine?.name ?? null, ...news };
  await sql`insert into notifications (channel_id, notice) values (${channelId}, ${asJson(sql, notice)})`;
  await signal(tx, 'notifications');
}

/** Queues messages in the transaction that changes the alert, so that there is never one without the other. */
export class Outbox {
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  /** To each channel that takes built-in alerts of this severity. */
  async broadcast(tx: Transaction, news: News, severity: Severity): Promise<void> {
    const { sql } = tx;
    const reached = SEVERITIES.slice(0, SEVERITIES.indexOf(severity) + 1);
    const channels = await sql<{ id: number }[]>`
      select id from notification_channels where min_severity in ${sql(reached)} order by id for key share`;
    for (const { id } of channels) {
      if (news.alert.key === channelAlertKey(id)) continue;
      // There is nobody to refuse, and the latest news is worth the most.
      if (await isFull(tx, id)) {
        await sql`delete from notifications where id = (select min(id) from notifications where channel_id = ${id})`;
        this.#log.error(
          `Dropped the oldest of ${MAX_QUEUED_PER_CHANNEL} messages for notification channel ${id}`,
        );
      }
      await enqueue(tx, news, id);
    }
  }

  async sendTo(tx: Transaction, news: News, channelId: number): Promise<void> {
    const found = await tx.sql`select from notification_channels where id = ${channelId} for key share`;
    if (found.length === 0) {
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
    await enqueue(tx, news, channelId);
  }
}
