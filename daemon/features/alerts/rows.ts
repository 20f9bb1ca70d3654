import { createHash } from 'node:crypto';
import type { default as postgres, ISql } from 'postgres';
import type { Level } from '../../common/levels.js';
import type { Transaction } from '../../platform/store/store.js';
import type { Severity } from './types.js';
import { ALERT_MODEL, type StoredAlert } from './view.js';

/** The owner of custom and fleet-wide keys. */
export const ANY_DAEMON = 0;

/** The id of an alert that is not stored yet. */
export const NO_ID = 0;

/** When channels last heard of an alert, in seconds since the epoch. */
export interface Notified {
  readonly at: number;
  /** By channel id. */
  readonly remindedAt?: Readonly<Record<number, number>>;
  /** The one channel of a custom alert. */
  readonly channelId?: number;
}

/** An alert with a ttl may never be cleared, so its dismissal is forgotten at last. */
export const DISMISSAL_MEMORY_SECONDS = 30 * 86_400;

export interface AlertRow extends StoredAlert {
  readonly uid: string;
  readonly revision: number;
  readonly notified: Notified | null;
  readonly slot: string;
  readonly family: string | null;
  readonly owner: number;
  readonly peak_severity: Severity;
  readonly cause: string;
  readonly fingerprint: string;
  readonly dismissed: boolean;
  readonly size?: number;
  readonly author_level?: Level | null;
}

export const PUBLIC_COLUMNS = [
  'id',
  'key',
  'machine_id',
  'severity',
  'timestamp',
  'last_seen',
  'times_seen',
  'ttl',
  'content',
] as const;

export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url');
}

export function slotOf(owner: number, key: string): string {
  return digest([owner, key]);
}

export function nowInSeconds(): number {
  return Date.now() / 1000;
}

export function toStored(row: StoredAlert): StoredAlert {
  const { id, key, machine_id, severity, timestamp, last_seen, times_seen, ttl, content } = row;
  return { id, key, machine_id, severity, timestamp, last_seen, times_seen, ttl, content };
}

export function asJson(sql: ISql, value: unknown): ReturnType<ISql['json']> {
  return sql.json(value as postgres.JSONValue);
}

/** Writers of alerts take turns, on every daemon: a key that has no row yet has nothing else to lock. */
export async function lockAlerts({ sql }: Transaction): Promise<void> {
  await sql`select pg_advisory_xact_lock('alerts'::regclass::oid::bigint)`;
}

export async function findAlert(sql: ISql, slot: string): Promise<AlertRow | undefined> {
  return (await sql<AlertRow[]>`select * from alerts where slot = ${slot}`)[0];
}

/** Stores an alert, as a new row or over the one that it has, and publishes what readers can see. Gives its id. */
export async function saveAlert(tx: Transaction, alert: AlertRow, row?: AlertRow): Promise<number> {
  const { sql } = tx;
  const columns = Object.fromEntries(Object.entries(alert).filter(([name]) => name !== 'id'));
  const { content, notified, dismissed, timestamp, ttl } = alert;
  const expires_at =
    ttl === null ? null : dismissed ? nowInSeconds() + DISMISSAL_MEMORY_SECONDS : timestamp + ttl;
  const values = sql({
    ...columns,
    content: asJson(sql, content),
    notified: notified && asJson(sql, notified),
    expires_at,
  });
  const [{ id }] = await (row
    ? sql<[{ id: number }]>`update alerts set ${values} where id = ${row.id} returning id`
    : sql<[{ id: number }]>`insert into alerts ${values} returning id`);
  if (dismissed && row && !row.dismissed) tx.publishDelete(ALERT_MODEL, id);
  if (!dismissed && (row?.fingerprint !== alert.fingerprint || row.times_seen !== alert.times_seen)) {
    tx.publish(ALERT_MODEL, toStored({ ...alert, id }), !row);
  }
  return id;
}

export async function deleteAlert(tx: Transaction, { id, dismissed }: AlertRow): Promise<void> {
  const { count } = await tx.sql`delete from alerts where id = ${id}`;
  if (count > 0 && !dismissed) tx.publishDelete(ALERT_MODEL, id);
}

/** Whether the machine exists. If so, it does until the transaction ends. */
export async function holdMachine({ sql }: Transaction, id: number): Promise<boolean> {
  return (await sql`select from machines where id = ${id} for key share`).length > 0;
}
