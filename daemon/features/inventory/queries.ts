import type { Fragment, ISql } from 'postgres';
import type { Pages } from './pages.js';

// PostgreSQL writes the JSON here. Building or parsing it for 100,000 items would stall the event loop.

/** Selects each point that `where` picks as a JSON `object`. */
export function pointObjects(sql: ISql, where: Fragment): Fragment {
  return sql`
    select id, (
      select row_to_json(fields) from (
        select point.id, point.name, (
          select concat('{', string_agg('"' || item_id || '":' || quantity, ','), '}')::json
          from inventory_stock where point_id = point.id
        ) as items
      ) fields
    ) as object
    from inventory_points point where ${where} order by id`;
}

/** Selects each item that `where` picks as a JSON `object`. */
export function itemObjects(sql: ISql, where: Fragment): Fragment {
  return sql`
    select id, row_to_json(fields) as object from (
      select id, name, part_number, brand, type, notes, price, min_on_hand_qty from inventory_items where ${where}
    ) fields order by id`;
}

/** The first column of each row, unparsed. */
export async function readPages(sql: ISql, query: Fragment): Promise<Pages> {
  const rows = await sql`${query}`.raw();
  return rows.flatMap(([page]) => page ?? []);
}

/** One JSON object that maps ids to `objects`, in pieces of `perPiece` ids. */
export async function readIdMap(sql: ISql, objects: Fragment, perPiece: number): Promise<Uint8Array[]> {
  const pieces = await readPages(
    sql,
    sql`select string_agg('"' || id || '":' || object::text, ',') from (${objects}) objects
        group by id / ${perPiece} order by min(id)`,
  );
  const joined = pieces.flatMap((piece, index) => (index === 0 ? [piece] : [Buffer.from(','), piece]));
  return [Buffer.from('{'), ...joined, Buffer.from('}')];
}
