import type { Sql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';

const CHANNEL = 'deckhand_alerts';

/** Which table has new work in it. */
export type Signal = 'notifications' | 'actions';

/** Tells every daemon on the database, once the transaction commits. */
export async function signal({ sql }: Transaction, name: Signal): Promise<void> {
  await sql`select pg_notify(${CHANNEL}, ${name})`;
}

/** Signals are lost while the connection is, so each handler also runs whenever listening begins. */
export async function listenForSignals(
  sql: Sql,
  handlers: Readonly<Record<Signal, () => void>>,
): Promise<void> {
  await sql.listen(
    CHANNEL,
    (name) => Object.hasOwn(handlers, name) && handlers[name as Signal](),
    () => Object.values(handlers).forEach((handle) => handle()),
  );
}
