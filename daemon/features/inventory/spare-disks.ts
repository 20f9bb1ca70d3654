import type { ISql } from 'postgres';
import type { SpareDisk } from '../health/types.js';
import { MAX_SPARE_DISKS_SHOWN } from '../../common/inventory-limits.js';

/** Where items of the type `disk` are in stock, the largest stocks first. */
export async function findSpareDisks(sql: ISql): Promise<readonly SpareDisk[]> {
  return sql<SpareDisk[]>`
    select point.name as point, item.name as item, quantity
    from inventory_items item
      join inventory_stock on item_id = item.id
      join inventory_points point on point.id = point_id
    where lower(type) = 'disk' and quantity > 0
    order by quantity desc, point_id, item_id limit ${MAX_SPARE_DISKS_SHOWN}`;
}
