import { randomUUID } from 'node:crypto';
import type { ISql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';
import type { Change } from './change.js';
import { endAlert, pruneHistory } from './history.js';
import type { CommittedSteps, HostAlerts, UnstoredAlerts } from './host-alerts.js';
import { type AlertRow, asJson, deleteAlert, findAlert, NO_ID, nowInSeconds, saveAlert } from './rows.js';
import type { EndedAlert } from './rules.js';

type RowState = Pick<AlertRow, 'id' | 'uid' | 'key' | 'revision' | 'dismissed'>;

/** Keeps the database's record of this host's alerts in step with memory. */
export class HostAlertRecords {
  readonly #machineId: number;
  readonly #alerts: HostAlerts;

  constructor(machineId: number, alerts: HostAlerts) {
    this.#machineId = machineId;
    this.#alerts = alerts;
  }

  /** The change takes effect with the commit. Its row sees to that if the daemon dies just then. */
  async applyWithin(tx: Transaction, change: Change): Promise<void> {
    const steps = this.#alerts.plan(change);
    if (steps.length === 0) return;
    const committed = { uid: randomUUID(), at: change.at, steps };
    await tx.sql`
      insert into alert_changes (uid, machine_id, at, steps)
      values (${committed.uid}, ${this.#machineId}, ${change.at}, ${asJson(tx.sql, steps)})`;
    tx.afterCommit(() => this.#alerts.applyCommitted(committed));
  }

  /** Either side may be the older: the local copy after a time of a full disk, the database after a restore. */
  async merge(sql: ISql): Promise<void> {
    const own = sql`owner = ${this.#machineId} and family is not null`;
    const states = await sql<RowState[]>`select id, uid, key, revision, dismissed from alerts where ${own}`;
    const byUid = new Map(states.map((state) => [state.uid, state]));
    const rowless = this.#alerts.all().flatMap(({ uid }) => (byUid.has(uid) ? [] : [uid]));
    const past = await sql<
      { uid: string }[]
    >`select uid from alert_history where uid = any(${rowless}::uuid[])`;
    const wanted = states.filter(({ key, uid, revision }) => {
      const alert = this.#alerts.get(key);
      return alert?.uid !== uid || alert.revision < revision;
    });
    const rows = await sql<
      AlertRow[]
    >`select * from alerts where id = any(${wanted.map(({ id }) => id)}::bigint[])`;
    const commits = await sql<CommittedSteps[]>`
      select uid, at, steps from alert_changes where machine_id = ${this.#machineId} order by id`;

    // From here on nothing waits, so memory stands still.
    this.#compare(byUid, new Set(past.map(({ uid }) => uid)));
    const ended = new Set(this.#alerts.unstored().ended.map(({ alert }) => alert.uid));
    for (const row of rows) {
      const alert = this.#alerts.get(row.key);
      const isNewer = alert ? alert.uid === row.uid && alert.revision < row.revision : !ended.has(row.uid);
      if (isNewer) this.#alerts.adopt(row);
    }
    for (const committed of commits) this.#alerts.applyCommitted(committed);
  }

  /** Safe to repeat after a commit whose answer was lost. Gives the alerts' ids by uid, and whether any turned out to be dismissed. */
  async write(
    tx: Transaction,
    { ended, changed, commits }: UnstoredAlerts,
  ): Promise<{ ids: Map<string, number>; hasHidden: boolean }> {
    const ids = new Map<string, number>();
    for (const ending of ended) ids.set(ending.alert.uid, await writeEnded(tx, ending));
    for (const alert of changed) ids.set(alert.uid, await writeChanged(tx, alert));
    if (commits.length > 0) await tx.sql`delete from alert_changes where uid = any(${[...commits]}::uuid[])`;
    if (ended.length > 0) await pruneHistory(tx);
    const open = changed.flatMap(({ uid, dismissed }) => (dismissed ? [] : (ids.get(uid) ?? [])));
    const hidden =
      open.length === 0
        ? []
        : await tx.sql`select from alerts where dismissed and id = any(${open}::bigint[])`;
    return { ids, hasHidden: hidden.length > 0 };
  }

  #compare(rows: ReadonlyMap<string, RowState>, past: ReadonlySet<string>): void {
    for (const alert of this.#alerts.all()) {
      const row = rows.get(alert.uid);
      if (!row && (past.has(alert.uid) || (alert.dismissed && alert.ttl !== null))) {
        this.#alerts.drop(alert.key);
        continue;
      }
      const isBehind = !row || row.revision < alert.revision || (alert.dismissed && !row.dismissed);
      if (isBehind) this.#alerts.markUnstored(alert.key);
      // Whether a dismissal came before the latest change is for `write` to tell.
      const dismissed = alert.dismissed || (!isBehind && row.dismissed);
      this.#alerts.adopt({ ...alert, id: row?.id ?? NO_ID, dismissed });
    }
  }
}

async function writeEnded(tx: Transaction, ended: EndedAlert): Promise<number> {
  const { alert } = ended;
  let row = await findAlert(tx.sql, alert.slot);
  if (row?.uid !== alert.uid) {
    const [past] = await tx.sql<
      { alert_id: number }[]
    >`select alert_id from alert_history where uid = ${alert.uid}`;
    if (past) return past.alert_id;
    // It came and went unrecorded. Listeners still hear of both.
    row = { ...alert, id: await replace(tx, row, alert) };
  }
  await endAlert(tx, { ...ended, alert: { ...alert, id: row.id, dismissed: row.dismissed } });
  return row.id;
}

async function writeChanged(tx: Transaction, alert: AlertRow): Promise<number> {
  const row = await findAlert(tx.sql, alert.slot);
  if (row?.uid !== alert.uid) return replace(tx, row, alert);
  const hasNotifiedSince = alert.notified?.at !== row.notified?.at;
  if (row.dismissed && !alert.dismissed && hasNotifiedSince) {
    await deleteAlert(tx, row);
    return saveAlert(tx, alert);
  }
  return saveAlert(tx, { ...alert, dismissed: alert.dismissed || row.dismissed }, row);
}

/** A row is in the way only if this host raised the alert anew without knowing of it. */
async function replace(tx: Transaction, row: AlertRow | undefined, alert: AlertRow): Promise<number> {
  if (row) await endAlert(tx, { alert: row, outcome: 'replaced', at: nowInSeconds() });
  return saveAlert(tx, alert);
}
