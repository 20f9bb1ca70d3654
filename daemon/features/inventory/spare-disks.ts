import type { ISql } from 'postgres';
import type { SpareDisk } from '../health/types.js';
import { MAX_SPARE_DISKS_SHOWN } from '../../common/inventory-limits.js';

/** A word for a disk, alone or after words such as `SAS` or `3.5"`. A `drive tray` or `tape drive` is none. */
const DISK_TYPE =
  '^(?!.*\\m(tape|optical|dvd|cd|floppy|flash|thumb|usb)\\M)(.*\\W)?' +
  '(dis[kc]|hdd|ssd|nvme|drive|hard(disk|drive)|festplatten?|laufwerke?|disco( duro| rigido)?|discos duro|dischi)s?' +
  '(\\W+(sata|sas|nvme|[mu]\\.2|[0-9.,]+ ?([gt]b|in)?))*\\W*$';

/** Where disks are in stock, the largest stocks first. */
export async function findSpareDisks(sql: ISql): Promise<readonly SpareDisk[]> {
  return sql<SpareDisk[]>`
    select point.name as point, item.name as item, quantity
    from inventory_items item
      join inventory_stock on item_id = item.id
      join inventory_points point on point.id = point_id
    where type ~* ${DISK_TYPE} and quantity > 0
    order by quantity desc, point_id, item_id limit ${MAX_SPARE_DISKS_SHOWN}`;
}
