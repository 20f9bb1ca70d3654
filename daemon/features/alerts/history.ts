import type { Fragment, ISql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';
import { asJson, deleteAlert } from './rows.js';
import type { EndedAlert, Outcome } from './rules.js';
import type { Severity } from './types.js';
import { type AlertContent, detailsHtml, type Reader } from './view.js';

// For built-in and for custom alerts each. Age plays no part, so no clock can empty the history.
export const MAX_HISTORY_ENTRIES = 10_000;
const MAX_HISTORY_BYTES = 32 * 2 ** 20;

interface HistoryFacts {
  readonly id: number;
  readonly alert_id: number;
  readonly key: string;
  readonly machine_id: number | null;
  readonly severity: Severity;
  readonly times_seen: number;
  readonly raised_at: number;
  readonly ended_at: number;
  readonly outcome: Outcome;
  readonly cleared_at: number | null;
}

export interface HistoryEntry extends HistoryFacts {
  readonly content: AlertContent;
}

export interface HistoryView extends HistoryFacts {
  readonly message: string;
  readonly details: string;
  readonly recovery: string | null;
}

export interface HistoryFilter {
  /** With `*` for any text. */
  readonly key?: string;
  readonly machine_id?: number;
  readonly alert_id?: number;
  /** The id of an entry. */
  readonly before?: number;
  readonly limit: number;
}

/** Deletes the alert. If it was dismissed, it has its entry already, which may now learn of the recovery. */
export async function endAlert(tx: Transaction, { alert, outcome, at }: EndedAlert): Promise<void> {
  const { sql } = tx;
  const { uid, key, machine_id, times_seen, content } = alert;
  const entry = {
    ...{ uid, key, machine_id, times_seen, outcome },
    alert_id: alert.id,
    is_custom: alert.family === null,
    severity: alert.peak_severity,
    content: asJson(sql, content),
    size: Buffer.byteLength(key + JSON.stringify(content)),
    raised_at: Math.min(alert.timestamp, at),
    ended_at: at,
    cleared_at: outcome === 'cleared' ? at : null,
  };
  await deleteAlert(tx, alert);
  await sql`
    insert into alert_history ${sql(entry)}
    on conflict (uid) do update set cleared_at = excluded.cleared_at, content = excluded.content`;
}

/** Makes the entries of visible alerts that are about to be dismissed or to expire. */
export async function recordTakenDown(
  { sql }: Transaction,
  which: Fragment,
  outcome: Outcome,
  at: number,
): Promise<void> {
  await sql`
    insert into alert_history
      (uid, alert_id, key, machine_id, is_custom, severity, content, size, times_seen, raised_at, ended_at, outcome)
    select uid, id, key, machine_id, family is null, peak_severity, content,
      octet_length(key) + octet_length(content::text), times_seen, least(timestamp, ${at}), ${at}, ${outcome}
    from (
      select *, row_number() over (partition by family is null order by id desc) as place
      from alerts where not dismissed and ${which}
    ) taken where place <= ${MAX_HISTORY_ENTRIES} order by id
    on conflict (uid) do nothing`;
}

export async function pruneHistory({ sql }: Transaction): Promise<void> {
  await sql`
    delete from alert_history where id in (
      select id from (
        select id, count(*) over newer as entries, sum(size) over newer as bytes from alert_history
        window newer as (partition by is_custom order by id desc)
      ) entry where entries > ${MAX_HISTORY_ENTRIES} or bytes > ${MAX_HISTORY_BYTES}
    )`;
}

/** The latest to end come first. */
export function listHistory(sql: ISql, filter: HistoryFilter): Promise<HistoryEntry[]> {
  const { key, machine_id, alert_id, before, limit } = filter;
  const like = key?.replace(/[\\%_]/g, '\\$&').replace(/\*+/g, '%');
  return sql<HistoryEntry[]>`
    select id, alert_id, key, machine_id, severity, times_seen, raised_at, ended_at, outcome, cleared_at, content
    from alert_history where true
      ${like === undefined ? sql`` : sql`and (key like ${like} or split_part(key, '?', 1) like ${like})`}
      ${machine_id === undefined ? sql`` : sql`and machine_id = ${machine_id}`}
      ${alert_id === undefined ? sql`` : sql`and alert_id = ${alert_id}`}
      ${before === undefined ? sql`` : sql`and id < ${before}`}
    order by id desc limit ${limit}`;
}

export function viewHistoryEntry({ content, ...facts }: HistoryEntry, reader: Reader): HistoryView {
  return {
    ...facts,
    message: reader.text(content.message),
    details: detailsHtml(content, reader),
    recovery: facts.cleared_at !== null && content.recovery ? reader.text(content.recovery) : null,
  };
}
