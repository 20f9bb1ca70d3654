import type { ISql } from 'postgres';
import { quoteName } from '../../platform/store/backup/tables.js';
import { REFERENCES } from './references.js';
import { CARRIED, type CopyContext, mapRow } from './tables.js';
import type { TextRow } from './types.js';

const ROWS_PER_INSERT = 500;

export interface Column {
  readonly name: string;
  readonly type: string;
}

/** Both ends of a copy, each inside its transaction. */
export interface Ends {
  readonly own: ISql;
  readonly fleet: ISql;
  /** Called after each step that the databases have answered. */
  readonly onProgress: () => void;
}

export function readColumns(sql: ISql, table: string): Promise<Column[]> {
  return sql<Column[]>`
    select attname::text as name, format_type(atttypid, atttypmod) as type from pg_attribute
    where attrelid = ${table}::text::regclass and attnum > 0 and not attisdropped and attgenerated = '' order by attnum`;
}

/** By column, the table whose ids it holds. */
export function referencesOf(table: string, columns: readonly Column[]): Map<string, string> {
  const targetOf = (name: string): string | undefined => {
    if (name === 'id') return table;
    return CARRIED[table]?.machines?.includes(name) ? 'machines' : REFERENCES.get(name);
  };
  return new Map(
    columns.flatMap(({ name, type }) => {
      const target = type === 'bigint' ? targetOf(name) : undefined;
      return target === undefined ? [] : [[name, target] as const];
    }),
  );
}

/** Copies what `source` selects, in bounded memory. */
export async function copyRows(
  { own, fleet, onProgress }: Ends,
  { source, target, onConflict }: { source: string; target: string; onConflict?: string },
  columns: readonly Column[],
  change: (row: TextRow) => TextRow | undefined,
): Promise<void> {
  const names = columns.map(({ name }) => quoteName(name));
  const insert = `
    insert into ${quoteName(target)} (${names.join(', ')}) overriding system value
    select ${columns.map(({ type }, index) => `(given ->> ${index})::${type}`).join(', ')}
    from jsonb_array_elements($1::text::jsonb) as given ${onConflict ? `on conflict ${onConflict}` : ''}`;
  const select = `select ${names.map((name) => `${name}::text`).join(', ')} from ${source}`;
  for await (const rows of own.unsafe<TextRow[]>(select).cursor(ROWS_PER_INSERT)) {
    const values = rows
      .map(change)
      .filter((row) => row !== undefined)
      .map((row) => columns.map(({ name }) => row[name]));
    await fleet.unsafe(insert, [JSON.stringify(values)]);
    onProgress();
  }
}

export async function copyTables(ends: Ends, context: CopyContext): Promise<void> {
  for (const [table, { onConflict }] of Object.entries(CARRIED)) {
    const columns = await readColumns(ends.own, table);
    const references = referencesOf(table, columns);
    await copyRows(ends, { source: quoteName(table), target: table, onConflict }, columns, (row) =>
      mapRow(table, row, references, context),
    );
  }
}
