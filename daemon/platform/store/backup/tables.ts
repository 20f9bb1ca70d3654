import type { ISql } from 'postgres';

export interface Table {
  readonly name: string;
  readonly columns: string[];
}

/** Asks the catalog, so that no new table can be forgotten. Computed columns come back by themselves, and unlogged tables hold nothing that lasts. */
export async function listTables(sql: ISql): Promise<Table[]> {
  return await sql<Table[]>`
    select relname::text as name, array_agg(attname::text order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = (select oid from pg_namespace where nspname = current_schema())
      and relkind = 'r' and relpersistence = 'p' and attnum > 0 and not attisdropped and attgenerated = ''
    group by relname order by relname`;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function copyTarget({ name, columns }: Table): string {
  return `${quoteName(name)} (${columns.map(quoteName).join(', ')})`;
}

/** Text that reads the same on every server, and no time limit that is meant for short queries. */
export const COPY_SETTINGS = `
  set local datestyle = iso; set local intervalstyle = postgres; set local extra_float_digits = 3;
  set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0`;
