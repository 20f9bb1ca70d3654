import type { ISql } from 'postgres';
import type { Store } from '../../../platform/store/store.js';
import { contains, readInOrder, type Scan, scan } from '../scan.js';
import { SOURCES } from './sources.js';
import type { ActivityKind, Description, Source } from './types.js';

/** An entry's place in the timeline: microseconds since 1970, its source and its id there. */
export const CURSOR = /^\d{1,16}-\d{1,2}-\d{1,15}$/;

type Place = readonly [microseconds: number, source: number, id: number];

export interface ActivityFilter {
  readonly kinds: readonly ActivityKind[];
  /** A cursor. */
  readonly before?: string;
  readonly username?: string;
  readonly machineId?: number;
  readonly onlyProblems?: boolean;
  readonly search?: string;
  readonly since?: Date;
  readonly until?: Date;
}

export interface Activity extends Description {
  readonly cursor: string;
  /** UNIX seconds. */
  readonly time: number;
  readonly kind: ActivityKind;
  readonly machineId: number | null;
  readonly username: string | null;
  readonly isProblem: boolean;
}

interface Row {
  readonly id: number;
  readonly microseconds: number;
  readonly machine_id: number | null;
  readonly username: string | null;
  readonly is_problem: boolean;
}

function newestFirst(one: Place, other: Place): number {
  return other[0] - one[0] || other[1] - one[1] || other[2] - one[2];
}

function scanSource(sql: ISql, source: Source, filter: ActivityFilter, limit: number): Promise<Scan<Row>> {
  const { before, since, until, username, machineId, onlyProblems, search } = filter;
  const all = sql``;
  const [microseconds = 0, rank = 0, id = 0] = before?.split('-').map(Number) ?? [];
  const own = SOURCES.indexOf(source);
  const idBelow = own === rank ? id : own < rank ? Number.MAX_SAFE_INTEGER : 0;
  const start = sql`to_timestamp(${Math.floor(microseconds / 1e6)}) + ${microseconds % 1e6}::int * interval '1 microsecond'`;
  const ordered = sql`
    select *, (extract(epoch from at) * 1000000)::bigint as microseconds from (${source.rows(sql)}) as source where true
    ${before === undefined ? all : sql`and (at, id) < (${start}, ${idBelow}::bigint)`}
    ${since === undefined ? all : sql`and at >= ${since}`}
    ${until === undefined ? all : sql`and at < ${until}`}
    order by at desc, id desc`;
  const condition = sql`
    ${contains(sql, source.searched(sql), search)}
    ${source.skipped === undefined ? all : sql`and not ${source.skipped(sql)}`}
    ${username === undefined ? all : sql`and username = ${username}`}
    ${machineId === undefined ? all : sql`and machine_id = ${machineId}`}
    ${onlyProblems ? sql`and is_problem` : all}`;
  return scan<Row>(sql, ordered, condition, limit);
}

/** Merges a page from every source, newest first. `next` is the cursor to go on from. */
export async function readActivity(
  store: Store,
  filter: ActivityFilter,
  limit: number,
): Promise<{ entries: Activity[]; next: string | null }> {
  const found: { place: Place; source: Source; row: Row }[] = [];
  const limits: Place[] = [];
  await readInOrder(store, async (sql) => {
    for (const [rank, source] of SOURCES.entries()) {
      if (!filter.kinds.includes(source.kind)) continue;
      const { rows, gaveUpAt } = await scanSource(sql, source, filter, limit);
      found.push(...rows.map((row) => ({ place: [row.microseconds, rank, row.id] as const, source, row })));
      if (gaveUpAt !== undefined) limits.push([gaveUpAt.microseconds, rank, gaveUpAt.id]);
    }
  });

  // Past the place where one source gave up, the others' entries would come too early.
  const [horizon] = limits.sort(newestFirst);
  const whole = found
    .filter(({ place }) => horizon === undefined || newestFirst(place, horizon) <= 0)
    .sort((one, other) => newestFirst(one.place, other.place));
  const entries = whole.slice(0, limit).map(({ place, source, row }) => ({
    cursor: place.join('-'),
    time: Math.floor(row.microseconds / 1000) / 1000,
    kind: source.kind,
    machineId: row.machine_id,
    username: row.username,
    isProblem: row.is_problem,
    ...source.describe(row as never),
  }));
  const next = whole.length > limit ? entries.at(-1)?.cursor : horizon?.join('-');
  return { entries, next: next ?? null };
}
