import type { Fragment, ISql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';
import type { InventoryWriter } from './inventory-writer.js';
import { itemObjects, pointObjects, readIdMap } from './queries.js';
import { type Item, ITEM_MODEL, type ItemFields, POINT_MODEL } from './types.js';

/** The kinds of spare part. How many there are of each is kept by the points. */
export class Items {
  readonly #sql: ISql;
  readonly #writer: InventoryWriter;

  constructor(sql: ISql, writer: InventoryWriter) {
    this.#sql = sql;
    this.#writer = writer;
  }

  /** As pieces of JSON text. `onlyLow` keeps those below their minimum. */
  list(onlyLow = false): Promise<Uint8Array[]> {
    const sql = this.#sql;
    return readIdMap(sql, itemObjects(sql, onlyLow ? sql`low_since is not null` : sql`true`), 500);
  }

  async get(id: number, sql = this.#sql): Promise<Item | undefined> {
    const [row] = await sql<{ object: Item }[]>`${itemObjects(sql, sql`id = ${id}`)}`;
    return row?.object;
  }

  create(fields: ItemFields): Promise<Item> {
    return this.#writer.write(async (tx) => {
      const [{ id }] = await tx.sql<
        [{ id: number }]
      >`insert into inventory_items ${tx.sql({ ...fields })} returning id`;
      return this.#announce(tx, { id, ...fields }, true);
    });
  }

  update(id: number, patch: Partial<ItemFields>): Promise<Item | undefined> {
    return this.#writer.write(async (tx) => {
      const item = await this.get(id, tx.sql);
      if (item === undefined || Object.keys(patch).length === 0) return item;
      await tx.sql`update inventory_items set ${tx.sql(patch)} where id = ${id}`;
      return this.#announce(tx, { ...item, ...patch }, false);
    });
  }

  /** Also takes the item off every point. */
  remove(id: number, username: string): Promise<boolean> {
    return this.#writer.write(async (tx) => {
      const { sql } = tx;
      // Without a minimum the item has no alert to leave behind.
      const found = await sql`update inventory_items set min_on_hand_qty = 0 where id = ${id}`;
      if (found.count === 0) return false;
      await this.#writer.review(tx, only(tx, id));

      const stock = sql`
        select point_id, item_id, quantity as old_quantity, null::int as new_quantity
        from inventory_stock where item_id = ${id}`;
      const points = (await sql<{ point_id: number }[]>`${stock}`).map((row) => row.point_id);
      await this.#writer.post(tx, stock, { username, cause: 'delete' });
      await sql`delete from inventory_items where id = ${id}`;
      tx.publishRows(POINT_MODEL, pointObjects(sql, sql`id = any(${points}::bigint[])`), false);
      tx.publishDelete(ITEM_MODEL, id);
      return true;
    });
  }

  async #announce(tx: Transaction, item: Item, isNew: boolean): Promise<Item> {
    tx.publish(ITEM_MODEL, item, isNew);
    await this.#writer.review(tx, only(tx, item.id));
    return item;
  }
}

function only({ sql }: Transaction, id: number): Fragment {
  return sql`select ${id}::bigint`;
}
