import type { Fragment, TransactionSql } from 'postgres';
import type { StoredEvent } from './stored-event.js';
import type { Model } from './types.js';

/**
 * Other daemons, and this one for a command on the host, hear of each commit here, twice. First comes a summary,
 * `<seq before> <last seq> <machine> <model types>`, and then the last `seq` alone, which is all that older daemons read.
 */
export const JOURNAL_CHANNEL = 'deckhand_events';

const EVENTS_PER_STATEMENT = 2000;
/** About what a row and its index entry cost beside the JSON. */
const ROW_OVERHEAD_BYTES = 120;

/** Numbers and inserts the rows of `fresh`, which counts them from 1 in `n`. Returns the last `seq`. */
async function insertEvents(sql: TransactionSql, machineId: number | null, fresh: Fragment): Promise<number> {
  const [head] = await sql<{ seq: number }[]>`
    with fresh as materialized (
      select *, sum(octet_length(data) + ${ROW_OVERHEAD_BYTES}::int) over (order by n) as bytes from (${fresh}) given
    ), total as (
      select count(*) as count, coalesce(max(bytes), 0) as bytes, string_agg(distinct model_type, ',') as types from fresh
    ), head as (
      update journal_head set seq = seq + total.count, position = position + total.bytes from total
      returning seq, seq - total.count as seq_before, position - total.bytes as position_before
    ), inserted as (
      insert into events (seq, position, machine_id, topic, level, model_type, data, shown_at)
      select seq_before + n, position_before + bytes, ${machineId}::bigint, topic, level, model_type, data, shown_at
      from fresh, head
    )
    select seq,
      pg_notify(${JOURNAL_CHANNEL}, concat_ws(' ', seq_before, seq, ${machineId ?? 0}::bigint, types)),
      pg_notify(${JOURNAL_CHANNEL}, seq::text)
    from head, total`;
  if (head === undefined) throw new Error('The journal has lost its head row');
  return head.seq;
}

/** Writes the events and gives each its `seq`. From here to the commit, other writers wait. */
export async function appendEvents(
  sql: TransactionSql,
  machineId: number | null,
  events: readonly StoredEvent[],
): Promise<number> {
  let lastSeq = 0;
  for (let start = 0; start < events.length; start += EVENTS_PER_STATEMENT) {
    const slice = events.slice(start, start + EVENTS_PER_STATEMENT);
    // JSON holds no raw tab or line break, so these part fields and events with nothing to escape.
    const lines = slice.map(
      (event) =>
        `${event.topic}\t${event.level}\t${event.modelType ?? ''}\t${event.shownAt ?? ''}\t${event.json}`,
    );
    const fresh = sql`
      select n, split_part(line, E'\\t', 1) as topic, split_part(line, E'\\t', 2) as level,
        nullif(split_part(line, E'\\t', 3), '') as model_type,
        nullif(split_part(line, E'\\t', 4), '')::float8 as shown_at, split_part(line, E'\\t', 5) as data
      from unnest(string_to_array(${lines.join('\n')}, E'\\n')) with ordinality as lines (line, n)`;
    lastSeq = await insertEvents(sql, machineId, fresh);
    slice.forEach((event, index) => (event.seq = lastSeq - slice.length + index + 1));
  }
  return lastSeq;
}

/** Writes an `object` event for each row of a query, inside the database. */
export function appendModelRows(
  sql: TransactionSql,
  machineId: number | null,
  { model, rows, isNew }: { model: Model; rows: Fragment; isNew: boolean },
): Promise<number> {
  const [before, after] = [
    `{"event":"object","type":${JSON.stringify(model.type)},"object":`,
    `,"new":${isNew}}`,
  ];
  const fresh = sql`
    select row_number() over () as n, 'models' as topic, ${model.level}::text as level, ${model.type}::text as model_type,
      null::float8 as shown_at, ${before}::text || object::text || ${after}::text as data
    from (${rows}) published`;
  return insertEvents(sql, machineId, fresh);
}
