import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { DiskRecord } from './types.js';

/** Of the disks that are gone and in no pool, the latest ones are remembered. */
const MAX_FORMER_DISKS = 200;

/** Every disk that this host has or has had. It works from memory alone. */
export class DiskRegistry {
  readonly #records = new Map<string, DiskRecord>();
  readonly #forgotten = new Set<string>();
  readonly #listeners: (() => void)[] = [];
  #isNoticeDue = false;

  /** Called once after any number of changes in a row. */
  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** Takes in stored records. They may come late, when the database does. */
  adopt(records: readonly DiskRecord[]): void {
    for (const stored of records.filter(({ id }) => !this.#forgotten.has(id))) {
      const known = this.#records.get(stored.id);
      if (known === undefined || known.smart_read_at === null) this.put(stored);
      else if (known.pools.length === 0) this.put({ ...known, pools: stored.pools });
    }
  }

  all(): DiskRecord[] {
    return [...this.#records.values()];
  }

  get(id: string): DiskRecord | undefined {
    return this.#records.get(id);
  }

  /** By its id, its serial number, or the path or name that it has now. */
  find(name: string): DiskRecord {
    const isNamed = ({ serial, path, stable_path, missing_since }: DiskRecord): boolean =>
      serial === name ||
      (missing_since === null && [path, stable_path].some((each) => [name, `/dev/${name}`].includes(each)));
    const byId = this.#records.get(name);
    const [record, other] = byId ? [byId] : this.all().filter(isNamed);
    if (record === undefined)
      throw new Refusal('notFound', phrase`This host knows no disk called ${quote(name)}`);
    if (other)
      throw new Refusal(
        'conflict',
        phrase`${quote(name)} fits both ${record.id} and ${other.id}. Give the id`,
      );
    return record;
  }

  put(record: DiskRecord): void {
    if (isDeepStrictEqual(record, this.#records.get(record.id))) return;
    this.#forgotten.delete(record.id);
    this.#records.set(record.id, record);
    this.#notifySoon();
  }

  change(id: string, change: (record: DiskRecord) => Partial<DiskRecord>): void {
    const record = this.#records.get(id);
    if (record) this.put({ ...record, ...change(record) });
  }

  forget(id: string): void {
    this.#forgotten.add(id);
    this.#records.delete(id);
    this.#notifySoon();
  }

  isForgotten(id: string): boolean {
    return this.#forgotten.has(id);
  }

  trim(): void {
    const former = this.all().filter(
      ({ missing_since, pools }) => missing_since !== null && pools.length === 0,
    );
    former.sort((a, b) => (b.missing_since ?? 0) - (a.missing_since ?? 0));
    for (const { id } of former.slice(MAX_FORMER_DISKS)) this.forget(id);
  }

  #notifySoon(): void {
    if (this.#isNoticeDue) return;
    this.#isNoticeDue = true;
    setImmediate(() => {
      this.#isNoticeDue = false;
      for (const listener of this.#listeners) listener();
    });
  }
}
