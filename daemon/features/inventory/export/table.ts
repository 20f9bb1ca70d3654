import type { ISql } from 'postgres';
import type { Pages } from '../pages.js';
import { readPages } from '../queries.js';

export type ExportRow = readonly (string | number | null)[];

/** All that an import reads. `item_id` tells apart items with the same name and part number. */
export const EXPORT_HEADER = [
  'name',
  'part_number',
  'quantity',
  'brand',
  'type',
  'notes',
  'price',
  'min_on_hand_qty',
  'item_id',
];

/** Pages of `ExportRow`, read at one moment, so that a slow download holds no connection. */
export function readExportRows(sql: ISql, pointId: number): Promise<Pages> {
  return readPages(
    sql,
    sql`select json_agg(cells order by place) from (
          select json_build_array(name, part_number, quantity, brand, type, notes, price, min_on_hand_qty, id) as cells,
            row_number() over by_name as place,
            sum(octet_length(concat(name, part_number, brand, type, notes)) + 100) over by_name as size_so_far
          from inventory_stock join inventory_items on id = item_id where point_id = ${pointId}
          window by_name as (order by lower(name), id)
        ) lines group by size_so_far / 32768 order by min(place)`,
  );
}
