import type { Fragment, ISql } from 'postgres';
import type { Store } from '../../platform/store/store.js';

/** One request looks at no more rows of a table than this, so its time does not grow with the table. */
export const MAX_SCANNED = 10_000;

export interface Scan<Row> {
  /** Up to one more than the limit, which tells that there is another page. */
  readonly rows: Row[];
  /** The last row looked at, if the scan gave up there. */
  readonly gaveUpAt: Row | undefined;
}

/** Reads in one snapshot, and along indexes even when the planner's statistics are out of date. */
export async function readInOrder<Result>(
  store: Store,
  read: (sql: ISql) => Promise<Result>,
): Promise<Result> {
  const { result } = await store.sql.begin('isolation level repeatable read, read only', async (sql) => {
    await sql`select set_config('enable_sort', 'off', true), set_config('enable_bitmapscan', 'off', true)`;
    return { result: await read(sql) };
  });
  return result;
}

/** The first rows of `ordered`, a query in the order of an index, for which `condition` holds. That may name it `ordered`. */
export async function scan<Row extends object>(
  sql: ISql,
  ordered: Fragment,
  condition: Fragment,
  limit: number,
): Promise<Scan<Row>> {
  const found = await sql<(Row & { is_match: boolean; is_last: boolean })[]>`
    select * from (
      select *, coalesce(${condition}, false) as is_match, row_number() over () = ${MAX_SCANNED}::int as is_last
      from (${ordered} limit ${MAX_SCANNED}) as ordered
    ) as judged where is_match or is_last limit ${limit + 1}`;
  return { rows: found.filter((row) => row.is_match), gaveUpAt: found.find((row) => row.is_last) };
}

/** Whether the text of these columns holds `search`, in any case. */
export function contains(sql: ISql, columns: Fragment, search: string | undefined): Fragment {
  if (!search) return sql`true`;
  return sql`strpos(lower(concat_ws(e'\n', ${columns})), lower(${search})) > 0`;
}
