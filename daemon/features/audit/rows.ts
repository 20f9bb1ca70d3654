import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Store } from '../../platform/store/store.js';
import { storable } from './redact.js';
import { prune, type Share, shareOf, SHARES } from './retention.js';
import type { AuditDraft, AuditFacts, Values } from './types.js';

/** "audt" in ASCII. */
const WRITE_LOCK = 0x61756474;
/** With the length of its JSON, about what a row and its index entries take. */
const INDEX_BYTES = 200;

/** An entry on its way to the database. */
export interface NewRow extends AuditFacts {
  readonly ref: string;
  readonly at: string;
  readonly share: Share;
}

const unlessEmpty = (values: Values = {}): Values | null => (Object.keys(values).length > 0 ? values : null);
const textOrNull = (text: string | undefined): string | null => (text ? storable(text) : null);

export function toRow(draft: AuditDraft): NewRow {
  return {
    ref: randomUUID(),
    at: new Date().toISOString(),
    share: shareOf(draft),
    host: hostname(),
    kind: draft.kind,
    username: textOrNull(draft.actor?.username),
    key: textOrNull(draft.actor?.credential),
    address: storable(draft.address),
    action: draft.action,
    summary: draft.summary,
    object: textOrNull(draft.object),
    outcome: draft.outcome,
    reason: textOrNull(draft.reason),
    old: unlessEmpty(draft.old),
    new: unlessEmpty(draft.new),
  };
}

/** Stores rows, given as JSON, except those that are there already, and keeps the trail within `totalBytes`. */
export async function storeRows(
  store: Store,
  machineId: number,
  rows: readonly string[],
  totalBytes: number,
): Promise<void> {
  await store.write(async ({ sql }) => {
    // An earlier try may still be committing.
    await sql`select pg_advisory_xact_lock(${WRITE_LOCK}, ${machineId % 2 ** 31})`;
    const usage = await sql<{ share: Share; bytes: number }[]>`
      with added as (
        insert into audit_entries (ref, at, machine_id, host, kind, username, key, address, action, summary, object,
          outcome, reason, old, new, share, size)
        select ref, at, ${machineId}, host, kind, username, key, address, action, summary, object,
          outcome, reason, old, new, share, octet_length(line) + ${INDEX_BYTES}::int
        from unnest(string_to_array(${rows.join('\n')}, E'\\n')) with ordinality as lines (line, n),
          json_populate_record(null::audit_entries, line::json) as fresh
        where (select 1 from audit_entries stored where stored.at = fresh.at and stored.ref = fresh.ref limit 1) is null
        order by n returning share, size
      )
      insert into audit_usage (machine_id, share, bytes)
      select ${machineId}, share, sum(size) from added group by share
      on conflict (machine_id, share) do update set bytes = audit_usage.bytes + excluded.bytes
      returning share, bytes`;
    for (const { share, bytes } of usage) {
      if (bytes > totalBytes * SHARES[share]) await prune(sql, machineId, share, totalBytes);
    }
  });
}
