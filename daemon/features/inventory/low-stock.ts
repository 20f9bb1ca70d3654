import type { Fragment } from 'postgres';
import { alertKey } from '../alerts/keys.js';
import type { Alerts, BuiltInAlert } from '../alerts/types.js';
import { phrase } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';
import { MAX_LOW_STOCK_ALERTS } from '../../common/inventory-limits.js';

const FAMILY = 'LowStockAlert';

interface LowItem {
  readonly id: number;
  readonly name: string;
  readonly minimum: number;
  readonly total: number;
}

export async function reviewLowStock(tx: Transaction, alerts: Alerts, items: Fragment): Promise<void> {
  const { sql } = tx;
  const total = sql`(select coalesce(sum(quantity), 0) from inventory_stock where item_id = item.id)`;
  // An item that loses its minimum, or is about to be deleted, has not been restocked.
  const unwatched = await sql<{ id: number }[]>`
    select id from inventory_items where low_since is not null and min_on_hand_qty = 0 and id in (${items})`;
  const touched = await sql`
    update inventory_items item
    set low_since = case when ${total} < min_on_hand_qty then coalesce(low_since, statement_timestamp()) end
    where id in (${items}) and (low_since is not null or (min_on_hand_qty > 0 and ${total} < min_on_hand_qty))`;
  if (touched.count === 0) return;

  // Oldest first, so that an item keeps its alert when others run low.
  const low = await sql<LowItem[]>`
    select id, name, min_on_hand_qty as minimum, ${total} as total from inventory_items item
    where low_since is not null order by low_since, id limit ${MAX_LOW_STOCK_ALERTS}`;
  const [{ count }] = await sql<
    [{ count: number }]
  >`select count(*) from inventory_items where low_since is not null`;
  const current = low.map(itemAlert);
  if (count > low.length) current.push(overflowAlert(count - low.length));
  await alerts.within(tx).reconcile(FAMILY, current, {
    scope: 'fleet',
    absent: ({ data }) =>
      data.item_id === undefined || unwatched.some(({ id }) => id === data.item_id) ? 'forget' : 'clear',
  });
}

function itemAlert({ id, name, minimum, total }: LowItem): BuiltInAlert {
  return {
    key: alertKey(FAMILY, { item: id }),
    scope: 'fleet',
    severity: 'WARNING',
    message: phrase`Stock of ${name} is low: ${total} on hand, and the minimum is ${minimum}`,
    recovery: phrase`Stock of ${name} is no longer below its minimum`,
    data: { item_id: id, total, min_on_hand_qty: minimum },
    cause: total === 0 ? 'out' : 'low',
  };
}

function overflowAlert(count: number): BuiltInAlert {
  return {
    key: alertKey(FAMILY),
    scope: 'fleet',
    severity: 'WARNING',
    message: phrase`Further items that are low on stock: ${count}`,
    data: { count },
  };
}
