import type { Transaction } from '../../../platform/store/store.js';
import type { InventoryWriter } from '../inventory-writer.js';
import { type Pages, pageText } from '../pages.js';
import { itemObjects } from '../queries.js';
import { ITEM_MODEL } from '../types.js';
import type { ImportPlan } from './types.js';

/** Stores a plan, a page per statement, so that no row becomes an object here. Returns how many quantities changed. */
export async function applyPlan(
  tx: Transaction,
  writer: InventoryWriter,
  pointId: number,
  plan: ImportPlan,
  username: string,
): Promise<number> {
  const { sql } = tx;
  await sql`
    create temporary table imported (item_id bigint, old_quantity int, new_quantity int, is_new bool) on commit drop`;
  for (const page of plan.counts) {
    await sql`
      insert into imported
      select item_id, (select quantity from inventory_stock where point_id = ${pointId} and item_id = counted.item_id),
        quantity, false
      from json_to_recordset(${pageText(page)}::text::json) as counted (item_id bigint, quantity int)`;
  }
  await createItems(tx, plan.newItems);
  await sql`analyze imported`;
  const changes = sql`select ${pointId}::bigint as point_id, item_id, old_quantity, new_quantity from imported`;
  return writer.post(tx, changes, { username, cause: 'import' });
}

async function createItems(tx: Transaction, pages: Pages): Promise<void> {
  const { sql } = tx;
  if (pages.length === 0) return;
  for (const page of pages) {
    await sql`
      with described as materialized (
        select nextval((select pg_get_serial_sequence('inventory_items', 'id')::regclass)) as id, *
        from json_to_recordset(${pageText(page)}::text::json) as item (
          name text, part_number text, brand text, type text, notes text, price float8, min_on_hand_qty int, quantity int
        )
      ), created as (
        insert into inventory_items (id, name, part_number, brand, type, notes, price, min_on_hand_qty)
        overriding system value
        select id, name, part_number, brand, type, notes, price, min_on_hand_qty from described
      )
      insert into imported select id, null, quantity, true from described`;
  }
  // Plans cached while the table was small, those of foreign keys too, would scan all of it for every row.
  if (pages.length > 1) await sql`analyze inventory_items (id)`;
  tx.publishRows(ITEM_MODEL, itemObjects(sql, sql`id in (select item_id from imported where is_new)`), true);
}
