import { createHash } from 'node:crypto';
import type { default as postgres, ISql } from 'postgres';
import type { Level } from '../../common/levels.js';
import type { Transaction } from '../../platform/store/store.js';
import type { Severity } from './types.js';
import { ALERT_MODEL, type StoredAlert } from './view.js';

/** The owner of custom and fleet-wide keys. */
export const ANY_DAEMON = 0;

export interface AlertRow extends StoredAlert {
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

/** Stores and publishes an alert: a new one, or with `id`, a change to a visible one. */
export async function saveAlert(
  tx: Transaction,
  alert: Omit<AlertRow, 'id' | 'dismissed'>,
  id?: number,
): Promise<StoredAlert> {
  const { sql } = tx;
  const expires_at = alert.ttl === null ? null : alert.timestamp + alert.ttl;
  const values = sql({ ...alert, content: asJson(sql, alert.content), expires_at });
  const [saved] = await (id === undefined
    ? sql<[{ id: number }]>`insert into alerts ${values} returning id`
    : sql<[{ id: number }]>`update alerts set ${values} where id = ${id} returning id`);
  const stored = toStored({ ...alert, id: saved.id });
  tx.publish(ALERT_MODEL, stored, id === undefined);
  return stored;
}

export async function deleteAlert(tx: Transaction, { id, dismissed }: AlertRow): Promise<void> {
  const { count } = await tx.sql`delete from alerts where id = ${id}`;
  if (count > 0 && !dismissed) tx.publishDelete(ALERT_MODEL, id);
}

/** Whether the machine exists. If so, it does until the transaction ends. */
export async function holdMachine({ sql }: Transaction, id: number): Promise<boolean> {
  return (await sql`select from machines where id = ${id} for key share`).length > 0;
}
