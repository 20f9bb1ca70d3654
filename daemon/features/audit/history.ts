import type { Fragment, ISql } from 'postgres';
import type { Store } from '../../platform/store/store.js';
import { contains, readInOrder, scan } from './scan.js';
import type { AuditEntry, AuditFacts, AuditKind, AuditOutcome } from './types.js';

export interface AuditFilter {
  /** The id of the entry after which the page starts. */
  readonly before?: number;
  readonly kind?: AuditKind;
  readonly outcome?: AuditOutcome;
  readonly username?: string;
  readonly action?: string;
  readonly machineId?: number;
  readonly search?: string;
  readonly since?: Date;
  readonly until?: Date;
}

export interface AuditRow extends AuditFacts {
  readonly id: number;
  readonly at: Date;
  readonly machine_id: number;
}

export function toEntry(row: AuditRow): AuditEntry {
  const { id, at, machine_id, host, kind, username, key, address, action, summary, object, outcome, reason } =
    row;
  const who = { machine_id, host, kind, username, key, address };
  return {
    id,
    time: at.getTime() / 1000,
    ...who,
    action,
    summary,
    object,
    outcome,
    reason,
    old: row.old,
    new: row.new,
  };
}

export function searchedColumns(sql: ISql): Fragment {
  return sql`username, key, address, action, summary, object, reason, old::text, new::text`;
}

/** The filters that have an index by id, the one that usually leaves fewest entries first. */
function equalities({ username, action, outcome, machineId }: AuditFilter): [string, string | number][] {
  const rare = outcome === 'succeeded' ? {} : { outcome };
  const all = Object.entries({ ...rare, username, action, machine_id: machineId, outcome });
  return all.filter((pair): pair is [string, string | number] => pair[1] !== undefined);
}

/** In the order of recording, which no change of the clock disturbs. */
function byId(sql: ISql, filter: AuditFilter): Fragment {
  const before = filter.before ?? Number.MAX_SAFE_INTEGER;
  const [leading] = equalities(filter);
  if (leading === undefined) return sql`select * from audit_entries where id < ${before} order by id desc`;
  const [name, value] = leading;
  // With `=`, the planner may walk the primary key instead, past every entry of other users.
  return sql`
    select * from audit_entries where (${sql(name)}, id) < (${value}, ${before}) and ${sql(name)} >= ${value}
    order by ${sql(name)} desc, id desc`;
}

function byTime(sql: ISql, { before, kind, since, until }: AuditFilter): Fragment {
  const all = sql``;
  // The entry may have been pruned since the page before. Its neighbor then gives the time.
  const start = sql`(select at from audit_entries where id <= ${before ?? 0} order by id desc limit 1)`;
  return sql`
    select * from audit_entries where true
    ${kind === undefined ? all : sql`and kind = ${kind}`}
    ${since === undefined ? all : sql`and at >= ${since}`}
    ${until === undefined ? all : sql`and at < ${until}`}
    ${before === undefined ? all : sql`and at <= ${start} and (at < ${start} or id < ${before})`}
    order by at desc, id desc`;
}

/** Reads the audit trail of every host on the database, newest first. */
export function readAuditPage(
  store: Store,
  filter: AuditFilter,
  limit: number,
): Promise<{ entries: AuditEntry[]; next: number | null }> {
  const { kind, since, until, search } = filter;
  return readInOrder(store, async (sql) => {
    const condition = equalities(filter).reduce(
      (rest, [name, value]) => sql`${sql(name)} = ${value} and ${rest}`,
      contains(sql, searchedColumns(sql), search),
    );
    const ordered = (kind ?? since ?? until) === undefined ? byId(sql, filter) : byTime(sql, filter);
    const { rows, gaveUpAt } = await scan<AuditRow>(sql, ordered, condition, limit);
    const last = rows.length > limit ? rows[limit - 1] : gaveUpAt;
    return { entries: rows.slice(0, limit).map(toEntry), next: last?.id ?? null };
  });
}
