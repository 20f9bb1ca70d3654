import type { Store } from '../../../platform/store/store.js';
import { CLOCK_SKEW_SECONDS, type Deadlines } from '../deadlines.js';
import { type AlertRow, ANY_DAEMON, asJson, lockAlerts, type Notified } from '../rows.js';
import type { Channel } from './channels.js';
import { subscribes } from './notice.js';
import type { Outbox } from './outbox.js';

export interface DueReminders {
  readonly channels: readonly number[];
  /** The alert's record once they are queued. */
  readonly notified: Notified;
}

/** The channels that are due to hear again of an open alert. A time in the future was written by a wrong clock. */
export function dueReminders(
  alert: AlertRow,
  channels: readonly Channel[],
  now: number,
): DueReminders | undefined {
  if (alert.severity !== 'PROBLEM') return undefined;
  const notified = alert.notified ?? { at: alert.timestamp };
  const due = channels.filter((channel) => {
    const isSubscribed =
      alert.family === null ? channel.id === notified.channelId : subscribes(channel, alert, 'PROBLEM');
    if (!isSubscribed || channel.remind_seconds === null) return false;
    const seconds = now - (notified.remindedAt?.[channel.id] ?? notified.at);
    return seconds >= channel.remind_seconds || seconds < -CLOCK_SKEW_SECONDS;
  });
  if (due.length === 0) return undefined;
  const remindedAt = { ...notified.remindedAt, ...Object.fromEntries(due.map(({ id }) => [id, now])) };
  return { channels: due.map(({ id }) => id), notified: { ...notified, remindedAt } };
}

/** For custom and fleet-wide alerts. The database's clock decides, so that the hosts need not agree. */
export async function remindOfSharedAlerts(
  store: Store,
  outbox: Outbox,
  deadlines: Deadlines,
  channels: readonly Channel[],
): Promise<undefined> {
  if (channels.every(({ remind_seconds }) => remind_seconds === null)) return;
  type Candidate = AlertRow & { readonly now: number };
  // A custom alert's content may be large, and has no say in who is reminded.
  const candidates = await store.sql<Candidate[]>`
    select id, key, family, severity, timestamp, notified, extract(epoch from now())::float8 as now,
      case when family is null then '{}' else content end as content
    from alerts
    where owner = ${ANY_DAEMON} and severity = 'PROBLEM' and not dismissed and (family is not null or notified is not null)`;
  for (const { id, now } of candidates.filter((alert) => dueReminders(alert, channels, alert.now))) {
    await store.write(async (tx) => {
      await lockAlerts(tx);
      const [alert] = await tx.sql<AlertRow[]>`select * from alerts where id = ${id} and not dismissed`;
      const due = alert && !deadlines.hasExpired(alert) && dueReminders(alert, channels, now);
      if (!due) return;
      await tx.sql`update alerts set notified = ${asJson(tx.sql, due.notified)} where id = ${id}`;
      await outbox.remind(tx, alert, due.channels, now);
    });
  }
}
