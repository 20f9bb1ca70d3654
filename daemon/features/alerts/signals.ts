import type { Sql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';

const CHANNEL = 'deckhand_alerts';

/** A table has new work in it; or a channel's queue was discarded, or is worth another try. */
export type Signal = 'notifications' | 'actions' | 'discarded' | 'retry';

/** Tells every daemon on the database, once the transaction commits. */
export async function signal({ sql }: Transaction, name: Signal, channelId?: number): Promise<void> {
  await sql`select pg_notify(${CHANNEL}, ${channelId === undefined ? name : `${name} ${channelId}`})`;
}

/** Signals are lost while the connection is, so `onListen` runs whenever listening begins. */
export async function listenForSignals(
  sql: Sql,
  handlers: Readonly<Record<Signal, (channelId: number) => void>>,
  onListen: () => void,
): Promise<void> {
  await sql.listen(
    CHANNEL,
    (payload) => {
      const [name = '', channelId] = payload.split(' ');
      if (Object.hasOwn(handlers, name)) handlers[name as Signal](Number(channelId));
    },
    onListen,
  );
}
