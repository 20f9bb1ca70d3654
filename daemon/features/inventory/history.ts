import type { ISql } from 'postgres';
import type { Author } from './types.js';

export interface QuantityChange extends Required<Author> {
  readonly id: number;
  /** UNIX seconds. */
  readonly changed_at: number;
  readonly point_id: number;
  readonly point_name: string;
  readonly item_id: number;
  readonly item_name: string;
  readonly old_quantity: number | null;
  readonly new_quantity: number | null;
}

export interface HistoryFilter {
  readonly point_id?: number;
  readonly item_id?: number;
  readonly username?: string;
  /** The `next` of the page before. */
  readonly before?: number;
  readonly limit: number;
}

export interface HistoryPage {
  readonly changes: readonly QuantityChange[];
  readonly next: number | null;
}

/** Newest first. */
export async function readHistory(sql: ISql, filter: HistoryFilter): Promise<HistoryPage> {
  const { point_id: point, item_id: item, username, before = Number.MAX_SAFE_INTEGER, limit } = filter;
  const rows = await sql<QuantityChange[]>`
    select id, round(extract(epoch from changed_at)::numeric, 3)::float8 as changed_at, username, cause, note,
      point_id, point_name, item_id, item_name, old_quantity, new_quantity
    from inventory_changes
    where id < ${before}
      ${point === undefined ? sql`` : sql`and point_id = ${point}`}
      ${item === undefined ? sql`` : sql`and item_id = ${item}`}
      ${username === undefined ? sql`` : sql`and username = ${username}`}
    order by id desc limit ${limit + 1}`;
  const changes = rows.slice(0, limit);
  return { changes, next: rows.length > limit ? (changes.at(-1)?.id ?? null) : null };
}
