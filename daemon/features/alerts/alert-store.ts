import type { Fragment } from 'postgres';
import type { Store, Transaction } from '../../platform/store/store.js';
import { CLOCK_SKEW_SECONDS, type Deadlines } from './deadlines.js';
import {
  type HistoryEntry,
  type HistoryFilter,
  listHistory,
  pruneHistory,
  recordTakenDown,
} from './history.js';
import type { ListedAlert } from './listing.js';
import { DISMISSAL_MEMORY_SECONDS, lockAlerts, nowInSeconds, PUBLIC_COLUMNS } from './rows.js';
import type { Severity } from './types.js';
import { ALERT_MODEL, type AuthoredAlert } from './view.js';

/** The current alerts, and the ways in which they leave without their cause being gone. */
export class AlertStore {
  readonly #store: Store;
  readonly #deadlines: Deadlines;
  readonly #settle: () => Promise<void>;

  /** `settle` waits until what this host has raised is stored. */
  constructor(store: Store, deadlines: Deadlines, settle: () => Promise<void>) {
    this.#store = store;
    this.#deadlines = deadlines;
    this.#settle = settle;
  }

  async list(): Promise<ListedAlert[]> {
    await this.#settle();
    const { sql } = this.#store;
    const facts = PUBLIC_COLUMNS.filter((column) => column !== 'content');
    return sql<ListedAlert[]>`
      select ${sql(facts)}, content::text from alerts where ${this.#isCurrent()} order by id`;
  }

  async get(id: number): Promise<AuthoredAlert | undefined> {
    await this.#settle();
    const { sql } = this.#store;
    const [alert] = await sql<AuthoredAlert[]>`
      select ${sql([...PUBLIC_COLUMNS])}, author_level from alerts where id = ${id} and ${this.#isCurrent()}`;
    return alert;
  }

  async countBySeverity(machineId: number): Promise<Record<Severity, number>> {
    const rows = await this.#store.sql<{ severity: Severity; count: number }[]>`
      select severity, count(*) from alerts
      where ${this.#isCurrent()} and (machine_id is null or machine_id = ${machineId}) group by severity`;
    const counts = { INFO: 0, REPORT: 0, WARNING: 0, PROBLEM: 0 };
    for (const { severity, count } of rows) counts[severity] = count;
    return counts;
  }

  async history(filter: HistoryFilter): Promise<HistoryEntry[]> {
    await this.#settle();
    return listHistory(this.#store.sql, filter);
  }

  async dismiss(id: number): Promise<boolean> {
    await this.#settle();
    return this.#store.write(async (tx) => (await takeDown(tx, tx.sql`id = ${id}`, 'dismissed')) > 0);
  }

  async dismissAll(): Promise<number> {
    await this.#settle();
    return this.#store.write((tx) => takeDown(tx, tx.sql`true`, 'dismissed'));
  }

  /** Takes down what has expired, and gives the seconds until the next one does. */
  async expire(onForgotten: () => void): Promise<number | undefined> {
    const { sql } = this.#store;
    const { now, trusted } = this.#deadlines.times();
    const [{ left }] = await sql<[{ left: number | null }]>`
      select min(${this.#secondsLeft()}) as left from alerts where expires_at is not null`;
    if (left === null) return undefined;
    const fromTheFuture = await sql<{ id: number; last_seen: number; expires_at: number }[]>`
      select id, last_seen, expires_at from alerts
      where expires_at is not null and not dismissed and last_seen > ${now + CLOCK_SKEW_SECONDS}`;
    const overrun = fromTheFuture.map((row) => ({
      id: row.id,
      seconds: this.#deadlines.secondsLeft(row.last_seen, row.expires_at),
    }));
    const soonest = overrun.reduce((least, { seconds }) => Math.min(least, seconds), left);
    if (soonest > 0) return soonest;

    const ids = overrun.filter(({ seconds }) => seconds <= 0).map(({ id }) => id);
    await this.#store.write(async (tx) => {
      await takeDown(tx, tx.sql`(${this.#secondsLeft()} <= 0 or id = any(${ids}::bigint[]))`, 'expired');
      const { count } = await tx.sql`delete from alerts where dismissed and expires_at <= ${trusted}`;
      if (count > 0) tx.afterCommit(onForgotten);
    });
    return 0;
  }

  /** Takes no turn among the writers of alerts, since one of them may be waiting for the machine's row. */
  async deleteWithMachine(tx: Transaction, machineId: number): Promise<void> {
    const rows = await tx.sql<{ id: number; dismissed: boolean }[]>`
      delete from alerts where machine_id = ${machineId} returning id, dismissed`;
    for (const { id, dismissed } of rows) if (!dismissed) tx.publishDelete(ALERT_MODEL, id);
  }

  /** As `Deadlines.secondsLeft` has it, for an alert that was not stamped in the future. */
  #secondsLeft(): Fragment {
    const { now, trusted } = this.#deadlines.times();
    return this.#store.sql`
      (expires_at - case when last_seen > ${trusted} and not dismissed then ${now}::float8 else ${trusted}::float8 end)`;
  }

  #isCurrent(): Fragment {
    return this.#store.sql`not dismissed and (expires_at is null or ${this.#secondsLeft()} > 0)`;
  }
}

/** Custom alerts are deleted. Built-in ones are hidden, so that the next poll does not bring them back. */
async function takeDown(tx: Transaction, which: Fragment, outcome: 'dismissed' | 'expired'): Promise<number> {
  await lockAlerts(tx);
  await recordTakenDown(tx, which, outcome, nowInSeconds());
  const rows = await tx.sql<{ id: number }[]>`
    with deleted as (
      delete from alerts where family is null and ${which} returning id
    ), hidden as (
      update alerts
      set dismissed = true,
        expires_at = case when ttl is not null then ${nowInSeconds() + DISMISSAL_MEMORY_SECONDS}::float8 end
      where family is not null and not dismissed and ${which} returning id
    )
    select id from deleted union all select id from hidden order by id`;
  for (const { id } of rows) tx.publishDelete(ALERT_MODEL, id);
  if (rows.length > 0) await pruneHistory(tx);
  return rows.length;
}
