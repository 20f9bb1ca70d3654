import type { Fragment, TransactionSql } from 'postgres';
import { appendEvents, appendModelRows } from './journal/append.js';
import { StoredEvent } from './journal/stored-event.js';
import type { EventDraft, Model, ModelChange } from './journal/types.js';

interface ModelRows {
  readonly model: Model;
  readonly rows: Fragment;
  readonly isNew: boolean;
}

/** What a commit added to the journal. */
export interface Appended {
  readonly lastSeq: number;
  /** Those that passed through this process; the others are read back from the journal. */
  readonly events: readonly StoredEvent[];
}

/** A transaction whose events enter the journal with its commit, or not at all. */
export class Transaction {
  readonly #outbox: (StoredEvent[] | ModelRows)[] = [];
  readonly #afterCommit: (() => void)[] = [];

  constructor(readonly sql: TransactionSql) {}

  /** Returns the event as it will be sent. */
  emit(draft: EventDraft): StoredEvent {
    const event = StoredEvent.fromDraft(draft);
    const last = this.#outbox.at(-1);
    if (Array.isArray(last)) last.push(event);
    else this.#outbox.push([event]);
    return event;
  }

  /** Publish while holding the row's lock (after its insert or update), or two writers' events may cross. */
  publish(model: Model, object: object, isNew: boolean): void {
    this.#emitChange(model, { event: 'object', type: model.type, object, new: isNew });
  }

  publishDelete(model: Model, id: number): void {
    this.#emitChange(model, { event: 'delete', type: model.type, id });
  }

  /**
   * Publishes each row of a query with one JSON column, `object`, without bringing any into this process.
   * The query runs at the end of the transaction.
   */
  publishRows(model: Model, rows: Fragment, isNew: boolean): void {
    this.#outbox.push({ model, rows, isNew });
  }

  afterCommit(callback: () => void): void {
    this.#afterCommit.push(callback);
  }

  /** For the store: the last step before the commit, so that the journal's lock is the last one taken. */
  async append(machineId: number | null): Promise<Appended | undefined> {
    let appended: Appended | undefined;
    for (const entry of this.#outbox) {
      const lastSeq = Array.isArray(entry)
        ? await appendEvents(this.sql, machineId, entry)
        : await appendModelRows(this.sql, machineId, entry);
      appended = { lastSeq, events: (appended?.events ?? []).concat(Array.isArray(entry) ? entry : []) };
    }
    return appended;
  }

  /** For the store. */
  committed(): void {
    for (const callback of this.#afterCommit) callback();
  }

  #emitChange(model: Model, data: ModelChange): void {
    this.emit({ topic: 'models', level: model.level, data });
  }
}
