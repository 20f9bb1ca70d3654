import type { ISql } from 'postgres';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';
import type { InventoryWriter } from './inventory-writer.js';
import { MAX_QUANTITY } from '../../common/inventory-limits.js';
import { pointObjects, readIdMap, readPages } from './queries.js';
import { type Author, POINT_MODEL, type PointFields, type Quantities } from './types.js';

/** A point as JSON text, since one may list 200,000 items. */
export type PointJson = Uint8Array;

/** The shelves, racks and sites, with what they hold. */
export class Points {
  readonly #sql: ISql;
  readonly #writer: InventoryWriter;

  constructor(sql: ISql, writer: InventoryWriter) {
    this.#sql = sql;
    this.#writer = writer;
  }

  /** As pieces of JSON text. */
  list(): Promise<Uint8Array[]> {
    return readIdMap(this.#sql, pointObjects(this.#sql, this.#sql`true`), 1);
  }

  async get(id: number, sql = this.#sql): Promise<PointJson | undefined> {
    const [point] = await readPages(
      sql,
      sql`select object from (${pointObjects(sql, sql`id = ${id}`)}) point`,
    );
    return point;
  }

  async nameOf(id: number, sql = this.#sql): Promise<string | undefined> {
    const [point] = await sql<{ name: string }[]>`select name from inventory_points where id = ${id}`;
    return point?.name;
  }

  create({ name, items }: PointFields, username: string): Promise<PointJson> {
    return this.#writer.write(async (tx) => {
      const [{ id }] = await tx.sql<
        [{ id: number }]
      >`insert into inventory_points (name) values (${name}) returning id`;
      await this.#replaceStock(tx, id, items, { username, cause: 'edit' });
      this.publish(tx, id, true);
      return (await this.get(id, tx.sql)) as PointJson;
    });
  }

  /** `items` replaces all that the point holds. */
  update(
    id: number,
    { name, items }: Partial<PointFields>,
    username: string,
  ): Promise<PointJson | undefined> {
    return this.#edit(id, async (tx) => {
      if (name !== undefined) await tx.sql`update inventory_points set name = ${name} where id = ${id}`;
      if (items !== undefined) await this.#replaceStock(tx, id, items, { username, cause: 'edit' });
    });
  }

  /** Changes one quantity by a difference. */
  adjust(id: number, itemId: number, delta: number, author: Author): Promise<PointJson | undefined> {
    return this.#changeOne(id, itemId, author, (held, name) => {
      if (held + delta < 0) {
        throw new Refusal('conflict', phrase`Cannot take ${-delta} of ${name}: the point holds ${held}`, {
          extra: { quantity: held },
        });
      }
      if (held + delta > MAX_QUANTITY)
        throw new Refusal('conflict', phrase`A quantity cannot be more than ${MAX_QUANTITY}`);
      return held + delta;
    });
  }

  /** Sets one quantity, as after counting. */
  count(id: number, itemId: number, quantity: number, author: Author): Promise<PointJson | undefined> {
    return this.#changeOne(id, itemId, author, () => quantity);
  }

  remove(id: number, username: string): Promise<boolean> {
    return this.#writer.write(async (tx) => {
      await this.#replaceStock(tx, id, {}, { username, cause: 'delete' });
      const { count } = await tx.sql`delete from inventory_points where id = ${id}`;
      if (count > 0) tx.publishDelete(POINT_MODEL, id);
      return count > 0;
    });
  }

  publish(tx: Transaction, id: number, isNew = false): void {
    tx.publishRows(POINT_MODEL, pointObjects(tx.sql, tx.sql`id = ${id}`), isNew);
  }

  #edit(id: number, change: (tx: Transaction) => Promise<void>): Promise<PointJson | undefined> {
    return this.#writer.write(async (tx) => {
      if ((await this.nameOf(id, tx.sql)) === undefined) return undefined;
      await change(tx);
      this.publish(tx, id);
      return this.get(id, tx.sql);
    });
  }

  #changeOne(
    id: number,
    itemId: number,
    author: Author,
    decide: (held: number, name: string) => number,
  ): Promise<PointJson | undefined> {
    return this.#edit(id, async (tx) => {
      const [item] = await tx.sql<{ name: string; quantity: number | null }[]>`
        select name, (select quantity from inventory_stock where point_id = ${id} and item_id = item.id)
        from inventory_items item where id = ${itemId}`;
      if (item === undefined) throw unknownItem(itemId);
      const change = tx.sql`
        select ${id}::bigint as point_id, ${itemId}::bigint as item_id,
          ${item.quantity}::int as old_quantity, ${decide(item.quantity ?? 0, item.name)}::int as new_quantity`;
      await this.#writer.post(tx, change, author);
    });
  }

  async #replaceStock(tx: Transaction, id: number, items: Quantities, author: Author): Promise<void> {
    const { sql } = tx;
    const wanted = sql`
      select key::bigint as item_id, value::int as quantity from json_each_text(${JSON.stringify(items)}::text::json)`;
    const [unknown] = await sql<{ item_id: number }[]>`
      select item_id from (${wanted}) wanted where not exists (select from inventory_items where id = item_id) limit 1`;
    if (unknown !== undefined) throw unknownItem(unknown.item_id);
    const changes = sql`
      select ${id}::bigint as point_id, item_id, held.quantity as old_quantity, wanted.quantity as new_quantity
      from (select * from inventory_stock where point_id = ${id}) held full join (${wanted}) wanted using (item_id)`;
    await this.#writer.post(tx, changes, author);
  }
}

function unknownItem(id: number): Refusal {
  return new Refusal('invalid', phrase`No inventory item has the id ${id}`);
}
