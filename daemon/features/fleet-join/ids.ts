import type { ISql } from 'postgres';
import type { Sql } from '../../platform/store/connect.js';
import { quoteName } from '../../platform/store/backup/tables.js';

/** The fleet's writers wait behind a lock that is asked for, so it is not asked for long. */
const LOCK_TIMEOUT = '3s';

/** By table, the fleet's row that takes the place of one of this host. */
export type MergedIds = Record<string, Record<number, number>>;

/** How ids change. A whole table moves by one offset, so the id of a deleted row never comes to mean another. */
export interface IdMap {
  readonly offsets: Readonly<Record<string, number>>;
  readonly merged: MergedIds;
}

/** 0 and below stand for no row. */
export function mapId({ offsets, merged }: IdMap, table: string, id: number): number {
  return id > 0 ? (merged[table]?.[id] ?? id + (offsets[table] ?? 0)) : id;
}

async function lastId(sql: ISql, table: string): Promise<number> {
  const [{ last }] = await sql<[{ last: number }]>`
    select greatest(pg_sequence_last_value(pg_get_serial_sequence(${table}, 'id')), max(id), 0) as last
    from ${sql(table)}`;
  return last;
}

/**
 * Sets ids of the fleet aside for a table, and gives their offset. New ids lie above the old ones, so that no file
 * named after a new one is in the way. The first host keeps its ids.
 */
async function reserve(own: ISql, fleet: Sql, table: string): Promise<number> {
  const count = await lastId(own, table);
  if (count === 0) return 0;
  return fleet.begin(async (sql) => {
    await sql.unsafe(
      `set local lock_timeout = '${LOCK_TIMEOUT}'; lock table ${quoteName(table)} in share mode`,
    );
    const taken = await lastId(sql, table);
    const isUsed =
      (await sql`(select from machines limit 1) union all (select from ${sql(table)} limit 1)`).length > 0;
    const offset = isUsed && taken > 0 ? Math.max(taken, count) : 0;
    await sql`select setval(pg_get_serial_sequence(${table}, 'id'), ${Math.max(taken, offset + count)}::bigint)`;
    return offset;
  });
}

/** Each in a short transaction of its own. A join that fails leaves only a gap in the numbers. */
export async function reserveIds(
  own: ISql,
  fleet: Sql,
  tables: readonly string[],
): Promise<Record<string, number>> {
  const numbered = await own<{ name: string }[]>`
    select attrelid::regclass::text as name from pg_attribute
    where attname = 'id' and attidentity <> '' and attrelid::regclass::text = any(${[...tables]}::text[])`;
  const offsets: Record<string, number> = {};
  for (const { name } of numbered) offsets[name] = await reserve(own, fleet, name);
  return offsets;
}
