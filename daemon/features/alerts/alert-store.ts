import type { Fragment } from 'postgres';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { ListedAlert } from './listing.js';
import { lockAlerts, nowInSeconds, PUBLIC_COLUMNS } from './rows.js';
import type { Severity } from './types.js';
import { ALERT_MODEL, type AuthoredAlert } from './view.js';

/** An alert with a ttl may never be cleared, so its dismissal is forgotten at last. */
const DISMISSAL_MEMORY_SECONDS = 30 * 86_400;

/** The current alerts, and the ways in which they leave without their cause being gone. */
export class AlertStore {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  list(): Promise<ListedAlert[]> {
    const { sql } = this.#store;
    const facts = PUBLIC_COLUMNS.filter((column) => column !== 'content');
    return sql<ListedAlert[]>`
      select ${sql(facts)}, content::text from alerts where ${this.#isCurrent()} order by id`;
  }

  async get(id: number): Promise<AuthoredAlert | undefined> {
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

  dismiss(id: number): Promise<boolean> {
    return this.#store.write(async (tx) => (await takeDown(tx, tx.sql`id = ${id}`)) > 0);
  }

  dismissAll(): Promise<number> {
    return this.#store.write((tx) => takeDown(tx, tx.sql`true`));
  }

  /** Takes down what has expired, and gives the seconds until the next one does. */
  async expire(): Promise<number | undefined> {
    const now = nowInSeconds();
    const [{ first }] = await this.#store.sql<
      [{ first: number | null }]
    >`select min(expires_at) as first from alerts`;
    if (first === null) return undefined;
    if (first > now) return first - now;
    await this.#store.write(async (tx) => {
      await takeDown(tx, tx.sql`expires_at <= ${now}`);
      await tx.sql`delete from alerts where dismissed and expires_at <= ${now}`;
    });
    return 0;
  }

  /** Takes no turn among the writers of alerts, since one of them may be waiting for the machine's row. */
  async deleteWithMachine(tx: Transaction, machineId: number): Promise<void> {
    const rows = await tx.sql<{ id: number; dismissed: boolean }[]>`
      delete from alerts where machine_id = ${machineId} returning id, dismissed`;
    for (const { id, dismissed } of rows) if (!dismissed) tx.publishDelete(ALERT_MODEL, id);
  }

  #isCurrent(): Fragment {
    return this.#store.sql`not dismissed and (expires_at is null or expires_at > ${nowInSeconds()})`;
  }
}

/** Custom alerts are deleted. Built-in ones are hidden, so that the next poll does not bring them back. */
async function takeDown(tx: Transaction, which: Fragment): Promise<number> {
  await lockAlerts(tx);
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
  return rows.length;
}
