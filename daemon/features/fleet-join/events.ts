// The host's own events are its history in the timeline and in rpc/logs. Those of models only told of rows that move.
import type { ISql } from 'postgres';
import { copyRows, type Ends, readColumns } from './copy.js';
import { mapDocument } from './references.js';
import type { CopyContext } from './tables.js';

/** Of each topic. The fleet's writers wait while they are appended, and its retention counts them. */
export const MAX_EVENT_MIB = 32;
const ROW_OVERHEAD_BYTES = 120;

const OF_THE_HOST = `(
  select *, sum(octet_length(data) + ${ROW_OVERHEAD_BYTES}) over (partition by topic order by seq desc)
    <= ${MAX_EVENT_MIB * 2 ** 20} as fits
  from events where topic <> 'models' and machine_id is not null
) as events`;

export async function countEvents(own: ISql): Promise<{ carried: number; tooOld: number }> {
  const [counts] = await own.unsafe<[{ carried: number; tooOld: number }]>(
    `select count(*) filter (where fits) as carried, count(*) filter (where not fits) as "tooOld" from ${OF_THE_HOST}`,
  );
  return counts;
}

/** Takes the journal's lock, so it comes last. */
export async function appendEvents(ends: Ends, { ids, machineId, isFirstHost }: CopyContext): Promise<void> {
  const { own, fleet } = ends;
  await fleet`create temporary table joining_events (like events) on commit drop`;
  const copy = { source: `${OF_THE_HOST} where fits`, target: 'joining_events' };
  await copyRows(ends, copy, await readColumns(own, 'events'), (row) => ({
    ...row,
    data: JSON.stringify(mapDocument(ids, JSON.parse(String(row.data)))),
  }));
  if (isFirstHost) {
    // A client that resumes from a seq of the old journal is then told that it is gone.
    const [{ seq }] = await own<[{ seq: number }]>`select seq + 1 as seq from journal_head`;
    await fleet`
      with head as (update journal_head set seq = ${seq} where seq = 0 returning seq)
      update journal_floor set seq = head.seq from head`;
  }
  await fleet`
    with fresh as materialized (
      select *, row_number() over earlier as n, sum(octet_length(data) + ${ROW_OVERHEAD_BYTES}::int) over earlier as bytes
      from joining_events window earlier as (order by seq)
    ), total as (
      select count(*) as count, coalesce(max(bytes), 0) as bytes from fresh
    ), head as (
      update journal_head set seq = seq + total.count, position = position + total.bytes from total
      returning seq - total.count as seq_before, position - total.bytes as position_before
    )
    insert into events (seq, position, machine_id, topic, level, data, created_at, shown_at)
    select seq_before + n, position_before + bytes, ${machineId}::bigint, topic, level, data, created_at, shown_at
    from fresh, head`;
}
