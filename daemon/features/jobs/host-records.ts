import type { Logger } from 'pino';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { BackgroundTask } from '../../platform/store/background-task.js';
import type { Model } from '../../platform/store/journal/types.js';
import { isOutage, unavailable } from '../../platform/store/outage.js';
import type { Store, Transaction } from '../../platform/store/store.js';

export const MAX_RECORDS = 5000;
/** Changes of status that come within this share a commit. */
const SAVE_DELAY_SECONDS = 0.2;

/** A schedule or a check. It keeps its identity, and a change replaces its fields. */
export interface HostRecord {
  readonly id: number;
  definition: { readonly name: string };
  /** Encrypted. */
  secrets: string | null;
  status: object;
}

export interface RecordKind<Row extends HostRecord> {
  readonly table: 'job_schedules' | 'checks';
  readonly model: Model;
  /** As the event bus gives it. */
  toObject(record: Row): object;
}

function json(value: unknown): string {
  return JSON.stringify(value);
}

/** This host's rows of a table, held in memory. A status is stored as changes, so that writers do not undo each other. */
export class HostRecords<Row extends HostRecord> {
  readonly #kind: RecordKind<Row>;
  readonly #store: Store;
  readonly #machineId: number;
  readonly #records = new Map<number, Row>();
  readonly #unsaved = new Map<Row, Partial<Row['status']>>();
  readonly #saver: BackgroundTask;
  #edits: Promise<unknown> = Promise.resolve();
  #isKnown = false;
  /** Called after a write that may or may not have been committed. */
  reload: () => Promise<void> = () => this.load();

  constructor(kind: RecordKind<Row>, store: Store, machineId: number, log: Logger) {
    this.#kind = kind;
    this.#store = store;
    this.#machineId = machineId;
    this.#saver = new BackgroundTask(`Storing the status of ${kind.table}`, store, log, () => this.#save());
  }

  get isKnown(): boolean {
    return this.#isKnown;
  }

  /** A record that is in memory keeps its status, unless that is only a copy from `assume`. */
  async load({ takeStatus = false } = {}): Promise<void> {
    const { sql } = this.#store;
    const rows = await sql<HostRecord[]>`
      select id, definition, secrets, status from ${sql(this.#kind.table)} where machine_id = ${this.#machineId} order by id`;
    const before = new Map(this.#records);
    this.#records.clear();
    for (const row of rows) {
      const known = before.get(row.id);
      const status =
        known && !takeStatus ? known.status : { ...row.status, ...(known && this.#unsaved.get(known)) };
      this.#records.set(row.id, Object.assign(known ?? (row as Row), row, { status }));
    }
    this.#isKnown = true;
  }

  /** To work from until the store can be read. */
  assume(records: readonly Row[]): void {
    for (const record of records) this.#records.set(record.id, record);
    this.#isKnown = true;
  }

  all(): Iterable<Row> {
    return this.#records.values();
  }

  /** For a caller who must not take "not read yet" for "none". */
  list(): Row[] {
    if (!this.#isKnown) throw unavailable();
    return [...this.#records.values()];
  }

  find(id: number): Row | undefined {
    return this.#records.get(id);
  }

  get(id: number): Row {
    const record = this.#records.get(id);
    if (record !== undefined) return record;
    if (!this.#isKnown) throw unavailable();
    throw new Refusal('notFound', phrase`There is no ${this.#kind.model.type} with the id ${id}`);
  }

  /** The machine that has a record. One of this host's takes no query. */
  async ownerOf(id: number): Promise<number | undefined> {
    if (this.#records.has(id)) return this.#machineId;
    return (await this.elsewhere({ id }))[0]?.machineId;
  }

  /** Those of the other hosts, as last stored. None while the store is down, when this host's can still be shown. */
  async elsewhere({ id }: { id?: number } = {}): Promise<(Row & { machineId: number })[]> {
    const { sql } = this.#store;
    if (!this.#store.isUp && id === undefined) return [];
    const rows = await sql<HostRecord[]>`
      select id, machine_id as "machineId", definition, null as secrets, status from ${sql(this.#kind.table)}
      where machine_id <> ${this.#machineId} ${id === undefined ? sql`` : sql`and id = ${id}`} order by id`;
    return [...rows] as (Row & { machineId: number })[];
  }

  /** Edits take turns, so that what one has checked still holds when it writes. */
  edit<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.#edits.then(() => (this.#store.isUp ? work() : Promise.reject(unavailable())));
    this.#edits = turn.catch(() => {});
    return turn;
  }

  async create(drafts: readonly Omit<Row, 'id'>[]): Promise<Row[]> {
    const { table, model } = this.#kind;
    if (this.#records.size + drafts.length > MAX_RECORDS)
      throw new Refusal('tooMany', phrase`A host may have at most ${MAX_RECORDS} of the type ${model.type}`);
    for (const { definition } of drafts) this.#requireFreeName(definition.name);
    const created = await this.#write(async (tx) => {
      const rows = await tx.sql<HostRecord[]>`
        insert into ${tx.sql(table)} (machine_id, definition, secrets, status)
        select ${this.#machineId}, definition, secrets, status
        from json_to_recordset(${json(drafts)}::text::json) as draft (definition jsonb, secrets text, status jsonb)
        returning id, definition, secrets, status`;
      for (const row of rows) tx.publish(model, this.#kind.toObject(row as Row), true);
      return [...rows] as Row[];
    });
    for (const record of created) this.#records.set(record.id, record);
    return created;
  }

  async update(
    record: Row,
    fields: Pick<Row, 'definition' | 'secrets'>,
    changes: Partial<Row['status']>,
  ): Promise<void> {
    if (fields.definition.name !== record.definition.name) this.#requireFreeName(fields.definition.name);
    await this.#write(async (tx) => {
      await tx.sql`
        update ${tx.sql(this.#kind.table)} set definition = ${json(fields.definition)}::text::jsonb,
          secrets = ${fields.secrets}, status = status || ${json(changes)}::text::jsonb
        where id = ${record.id}`;
      this.publish(tx, { ...record, ...fields }, changes);
    });
    Object.assign(record, fields, { status: { ...record.status, ...changes } });
    this.#supersede(record, changes);
  }

  async remove(record: Row): Promise<void> {
    await this.#write(async (tx) => {
      await tx.sql`delete from ${tx.sql(this.#kind.table)} where id = ${record.id}`;
      tx.publishDelete(this.#kind.model, record.id);
    });
    this.#records.delete(record.id);
  }

  /** For the transaction that deletes a machine. */
  async removeAllOf(tx: Transaction, machineId: number): Promise<void> {
    const rows = await tx.sql<{ id: number }[]>`
      delete from ${tx.sql(this.#kind.table)} where machine_id = ${machineId} returning id`;
    for (const { id } of rows) tx.publishDelete(this.#kind.model, id);
  }

  /** Takes effect at once, and is stored when the store can take it. */
  setStatus(record: Row, changes: Partial<Row['status']>): void {
    record.status = { ...record.status, ...changes };
    this.#unsaved.set(record, { ...this.#unsaved.get(record), ...changes });
    this.#saver.wake(SAVE_DELAY_SECONDS);
  }

  /** For a change that must commit with something else. The caller changes the record after the commit. */
  async storeStatus(tx: Transaction, record: Row, changes: Partial<Row['status']>): Promise<void> {
    this.#supersede(record, changes);
    await this.#writeStatuses(tx, [[record, changes]]);
    this.publish(tx, record, changes);
  }

  publish(tx: Transaction, record: Row, changes: Partial<Row['status']> = {}): void {
    tx.publish(
      this.#kind.model,
      this.#kind.toObject({ ...record, status: { ...record.status, ...changes } }),
      false,
    );
  }

  async stop(): Promise<void> {
    this.#saver.stop();
    if (this.#store.isUp)
      await this.#store.unlessDown(this.#saver.settle().then(() => this.#save())).catch(() => {});
  }

  #requireFreeName(name: string): void {
    if (this.list().some(({ definition }) => definition.name === name))
      throw new Refusal(
        'conflict',
        phrase`This host already has a ${this.#kind.model.type} called ${quote(name)}`,
      );
  }

  #supersede(record: Row, changes: Partial<Row['status']>): void {
    const unsaved = this.#unsaved.get(record);
    if (unsaved !== undefined) this.#unsaved.set(record, { ...unsaved, ...changes });
  }

  async #write<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    try {
      return await this.#store.write(work);
    } catch (error) {
      if (isOutage(error)) await this.#store.onceUp(() => this.reload());
      throw error;
    }
  }

  async #save(): Promise<undefined> {
    const batch = [...this.#unsaved];
    if (batch.length === 0) return;
    await this.#store.write(async (tx) => {
      const stored = await this.#writeStatuses(tx, batch);
      for (const [record] of batch) if (stored.has(record.id)) this.publish(tx, record);
    });
    for (const [record, changes] of batch)
      if (this.#unsaved.get(record) === changes) this.#unsaved.delete(record);
  }

  async #writeStatuses(tx: Transaction, batch: readonly (readonly [Row, object])[]): Promise<Set<number>> {
    const values = batch.map(([{ id }, changes]) => ({ id, changes }));
    const rows = await tx.sql<{ id: number }[]>`
      update ${tx.sql(this.#kind.table)} as stored set status = status || new.changes
      from json_to_recordset(${json(values)}::text::json) as new (id bigint, changes jsonb)
      where stored.id = any(${values.map(({ id }) => id)}::bigint[]) and stored.id = new.id returning stored.id`;
    return new Set(rows.map(({ id }) => id));
  }
}
