import type { ISql } from 'postgres';
import type { Transaction } from '../../platform/store/store.js';
import type { AlertLog } from './alert-log.js';
import type { Change } from './change.js';
import type { Deadlines } from './deadlines.js';
import { endAlert, pruneHistory } from './history.js';
import type { Outbox } from './notifications/outbox.js';
import { type AlertRow, holdMachine, lockAlerts, saveAlert, slotOf } from './rows.js';
import { type Step, stepsOf, type Transition, transition } from './rules.js';

interface Work {
  readonly step: Step;
  readonly row?: AlertRow;
}

async function findWork(sql: ISql, change: Change): Promise<Work[]> {
  const { owner, family, key } = change;
  const covered =
    key === undefined ? sql`owner = ${owner} and family = ${family}` : sql`slot = ${slotOf(owner, key)}`;
  const rows = await sql<AlertRow[]>`select * from alerts where ${covered} order by id`;
  const byKey = new Map(rows.map((row) => [row.key, row]));
  return stepsOf(change, rows)
    .map((step) => ({ step, row: byKey.get(step.key) }))
    .filter(({ step, row }) => !('raised' in step) || step.raised.fingerprint !== row?.fingerprint);
}

/** Finds out without a lock or a write whether there is anything to do. */
export async function isStored(sql: ISql, change: Change): Promise<boolean> {
  return (await findWork(sql, change)).length === 0;
}

/** Changes the alerts that any daemon may raise or clear. They live in the database, as does what they are about. */
export class FleetWriter {
  readonly #outbox: Outbox;
  readonly #deadlines: Deadlines;
  readonly #log: AlertLog;

  constructor(outbox: Outbox, deadlines: Deadlines, log: AlertLog) {
    this.#outbox = outbox;
    this.#deadlines = deadlines;
    this.#log = log;
  }

  async apply(tx: Transaction, change: Change): Promise<void> {
    await lockAlerts(tx);
    let hasEndings = false;
    for (const { step, row } of await findWork(tx.sql, change)) {
      const machineId = 'raised' in step ? step.raised.machineId : null;
      if (machineId !== null && !(await holdMachine(tx, machineId))) continue;
      const hasExpired = row !== undefined && this.#deadlines.hasExpired(row);
      const result = transition(row, step, { owner: change.owner, at: change.at, hasExpired });
      if (result) await this.#write(tx, row, result);
      hasEndings ||= result?.ended !== undefined;
    }
    if (hasEndings) await pruneHistory(tx);
  }

  async #write(
    tx: Transaction,
    row: AlertRow | undefined,
    { ended, next, event }: Transition,
  ): Promise<void> {
    if (ended) await endAlert(tx, ended);
    if (ended?.outcome === 'forgotten') tx.afterCommit(() => this.#log.forgotten(ended.alert));
    const id = next && (await saveAlert(tx, next, ended ? undefined : row));
    if (!event) return;
    await this.#outbox.broadcast(tx, { ...event, alert: { ...event.alert, id: id ?? event.alert.id } });
    tx.afterCommit(() => this.#log[event.event](event.alert));
  }
}
