import type { Fragment } from 'postgres';
import type { Alerts } from '../alerts/types.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import { reviewLowStock } from './low-stock.js';
import { Queue } from './queue.js';
import type { Author } from './types.js';

/** The one way in which the inventory is written, so that records and alerts always agree with the stock. */
export class InventoryWriter {
  readonly #store: Store;
  readonly #alerts: Alerts;
  readonly #queue = new Queue();

  constructor(store: Store, alerts: Alerts) {
    this.#store = store;
    this.#alerts = alerts;
  }

  /**
   * Writers take turns, since totals and published points span many rows. The lock orders the daemons of one
   * database. The queue keeps those who wait for an import from taking every connection of this one.
   */
  write<Result>(change: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.#queue.run(() =>
      this.#store.write(async (tx) => {
        await tx.sql`select pg_advisory_xact_lock('inventory_stock'::regclass::oid::bigint)`;
        return change(tx);
      }),
    );
  }

  /**
   * Sets quantities and puts them on record. `changes` selects `point_id`, `item_id`, `old_quantity` and
   * `new_quantity`, where null means not listed at the point. Returns how many differed.
   */
  async post(tx: Transaction, changes: Fragment, { username, cause, note = '' }: Author): Promise<number> {
    const [{ count, first }] = await tx.sql<[{ count: number; first: number | null }]>`
      with change as materialized (
        select * from (${changes}) as wanted where old_quantity is distinct from new_quantity
      ), stored as (
        insert into inventory_stock (point_id, item_id, quantity)
        select point_id, item_id, new_quantity from change where new_quantity is not null
        on conflict (point_id, item_id) do update set quantity = excluded.quantity
      ), removed as (
        delete from inventory_stock
        where (point_id, item_id) in (select point_id, item_id from change where new_quantity is null)
      ), recorded as (
        insert into inventory_changes
          (username, cause, note, point_id, point_name, item_id, item_name, old_quantity, new_quantity)
        select ${username}, ${cause}, ${note}, point_id, point.name, item_id, item.name, old_quantity, new_quantity
        from change join inventory_points point on point.id = point_id join inventory_items item on item.id = item_id
        returning id
      )
      select count(*), min(id) as first from recorded`;
    if (first !== null)
      await this.review(tx, tx.sql`select item_id from inventory_changes where id >= ${first}`);
    return count;
  }

  /** Raises or clears the low-stock alerts of the items whose ids `items` selects. */
  review(tx: Transaction, items: Fragment): Promise<void> {
    return reviewLowStock(tx, this.#alerts, items);
  }
}
