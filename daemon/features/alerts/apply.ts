import type { Outbox } from './notifications/outbox.js';
import type { ISql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';
import type { AlertLog } from './alert-log.js';
import { type Change, isSatisfied, type Raised } from './change.js';
import {
  type AlertRow,
  ANY_DAEMON,
  deleteAlert,
  holdMachine,
  lockAlerts,
  saveAlert,
  slotOf,
  toStored,
} from './rows.js';
import { SEVERITIES, type Severity } from './types.js';

function isAbove(severity: Severity, other: Severity): boolean {
  return SEVERITIES.indexOf(severity) > SEVERITIES.indexOf(other);
}

async function coveredRows<Column extends keyof AlertRow>(
  sql: ISql,
  { owner, family, key }: Change,
  columns?: readonly Column[],
): Promise<Pick<AlertRow, Column>[]> {
  const covered =
    key === undefined ? sql`owner = ${owner} and family = ${family}` : sql`slot = ${slotOf(owner, key)}`;
  return sql<
    AlertRow[]
  >`select ${columns ? sql([...columns] as string[]) : sql`*`} from alerts where ${covered}`;
}

/** Finds out without a lock or a write whether there is anything to do. */
export async function isStored(sql: ISql, change: Change): Promise<boolean> {
  const rows = await coveredRows(sql, change, ['key', 'fingerprint']);
  return isSatisfied(change, new Map(rows.map((row) => [row.key, row.fingerprint])));
}

/** The life of a built-in alert: raised once, updated while it lasts, and cleared. */
export class ChangeWriter {
  readonly #outbox: Outbox;
  readonly #log: AlertLog;

  constructor(outbox: Outbox, log: AlertLog) {
    this.#outbox = outbox;
    this.#log = log;
  }

  async apply(tx: Transaction, change: Change): Promise<void> {
    await lockAlerts(tx);
    const stale = new Map((await coveredRows(tx.sql, change)).map((row) => [row.key, row]));
    for (const alert of change.raised) {
      const previous = stale.get(alert.key);
      stale.delete(alert.key);
      if (previous?.fingerprint !== alert.fingerprint) await this.#raise(tx, change, alert, previous);
    }
    for (const row of stale.values()) {
      const verdict = change.absent?.({ key: row.key, data: row.content.data }) ?? 'clear';
      if (verdict === 'keep') continue;
      await deleteAlert(tx, row);
      if (verdict === 'forget') continue;
      const content = verdict === 'clear' ? row.content : { ...row.content, recovery: verdict };
      await this.#outbox.broadcast(
        tx,
        { event: 'cleared', at: change.at, alert: toStored({ ...row, content }) },
        row.peak_severity,
      );
      tx.afterCommit(() => this.#log.cleared(row));
    }
  }

  async #raise(tx: Transaction, change: Change, alert: Raised, previous?: AlertRow): Promise<void> {
    const { owner, family, at } = change;
    if (owner === ANY_DAEMON && alert.machineId !== null && !(await holdMachine(tx, alert.machineId))) return;

    const { occurrence, magnitude = 0 } = alert.content;
    const isRepeat = occurrence !== previous?.content.occurrence;
    const hasGrown = magnitude > 0 && magnitude >= 2 * (previous?.content.magnitude ?? Infinity);
    const isNews =
      !previous ||
      previous.cause !== alert.cause ||
      isAbove(alert.severity, previous.severity) ||
      (previous.dismissed && (isRepeat || hasGrown));
    if (previous?.dismissed && !isNews) {
      await tx.sql`update alerts set fingerprint = ${alert.fingerprint} where id = ${previous.id}`;
      return;
    }
    if (previous?.dismissed) await deleteAlert(tx, previous);

    const visible = previous?.dismissed ? undefined : previous;
    const timestamp = visible?.timestamp ?? at;
    // A ttl counts from the timestamp, so a new cause lengthens it.
    const renewedTtl = alert.ttl === null ? null : Math.ceil(at - timestamp) + alert.ttl;
    const peak =
      previous && isAbove(previous.peak_severity, alert.severity) ? previous.peak_severity : alert.severity;
    const row = {
      slot: slotOf(owner, alert.key),
      key: alert.key,
      family,
      owner,
      machine_id: alert.machineId,
      severity: alert.severity,
      peak_severity: peak,
      content: alert.content,
      cause: alert.cause,
      fingerprint: alert.fingerprint,
      timestamp,
      last_seen: at,
      times_seen: (visible?.times_seen ?? 0) + Number(!visible || occurrence === undefined || isRepeat),
      ttl: isNews || isRepeat || alert.ttl === null ? renewedTtl : (previous.ttl ?? renewedTtl),
    };
    const stored = await saveAlert(tx, row, visible?.id);
    if (!isNews) return;
    await this.#outbox.broadcast(tx, { event: 'raised', at, alert: stored }, alert.severity);
    tx.afterCommit(() => this.#log.raised(stored));
  }
}
