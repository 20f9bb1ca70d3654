import type { ISql } from 'postgres';
import type { AuditDraft } from './types.js';

/** How AUDIT_SIZE is divided. Whoever floods the trail pushes out only entries that they could have made too. */
export const SHARES = { admin: 0.6, staff: 0.15, logins: 0.1, refused: 0.1, anonymous: 0.05 } as const;

export type Share = keyof typeof SHARES;

const ENTRIES_PER_DELETE = 5000;
/** Pruning goes this far below the limit, so that it need not run for every entry. */
const SLACK = 0.01;

export function shareOf({ kind, actor, outcome }: AuditDraft): Share {
  if (outcome !== 'succeeded') return actor?.credential === undefined ? 'anonymous' : 'refused';
  if (kind === 'login') return 'logins';
  return actor?.level === 'admin' ? 'admin' : 'staff';
}

/** Deletes the oldest entries of a share that is too large. Their age plays no part, so no clock can empty the trail. */
export async function prune(sql: ISql, machineId: number, share: Share, totalBytes: number): Promise<void> {
  const target = Math.floor(totalBytes * SHARES[share] * (1 - SLACK));
  for (let count = ENTRIES_PER_DELETE; count === ENTRIES_PER_DELETE;) {
    const [row] = await sql<{ count: number }[]>`
      with oldest as (
        select id, sum(size) over (order by id) - size as freed from (
          select id, size from audit_entries where machine_id = ${machineId} and share >= ${share} and share <= ${share}
          order by share, id limit ${ENTRIES_PER_DELETE}
        ) slice
      ), removed as (
        delete from audit_entries where id = any(array(
          select id from oldest where freed < (
            select bytes - ${target}::bigint from audit_usage where machine_id = ${machineId} and share = ${share}
          )
        )) returning size
      )
      update audit_usage set bytes = bytes - (select coalesce(sum(size), 0) from removed)
      where machine_id = ${machineId} and share = ${share} returning (select count(*) from removed) as count`;
    count = row?.count ?? 0;
  }
}
