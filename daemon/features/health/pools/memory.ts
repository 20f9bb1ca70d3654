import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type PoolCommand, readPoolHistory } from '../../../platform/host/zpool/history.js';
import { isUnderWay } from '../../../platform/host/zpool/scan.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import type { MissingPool } from '../types.js';
import type { PoolDetails } from './details.js';
import { lastScrubCommand, newRecord, type PoolRecord, recordAfter, wasResilverRequested } from './record.js';

/** Time for the command that started a resilver to return and enter the history. */
const HISTORY_DELAY_MS = 3000;

/** The pools that this host has had, and what ZFS no longer shows of them. It works from memory alone. */
export class PoolMemory {
  readonly #records = new Map<string, PoolRecord>();
  readonly #forgotten = new Set<string>();
  readonly #readingHistory = new Set<string>();
  readonly #save: (records: PoolRecord[]) => void;
  #onLearned = (): void => undefined;

  /** `save` is called after each change. */
  constructor(save: (records: PoolRecord[]) => void) {
    this.#save = save;
  }

  /** Takes in stored records. They may come late, when the database does. */
  adopt(records: readonly PoolRecord[]): void {
    for (const stored of records.filter(({ name }) => !this.#forgotten.has(name))) {
      const known = this.#records.get(stored.name);
      const lastScrub = known?.lastScrub ?? stored.lastScrub;
      this.#records.set(stored.name, known ? { ...known, removable: stored.removable, lastScrub } : stored);
    }
    this.#save([...this.#records.values()]);
  }

  /** Called when something is found out between two readings. */
  onLearned(listener: () => void): void {
    this.#onLearned = listener;
  }

  get(name: string): PoolRecord | undefined {
    return this.#records.get(name);
  }

  /** Whether an admin had it forgotten, or it lives on under another name. */
  isForgotten(name: string): boolean {
    return this.#forgotten.has(name);
  }

  missing(): MissingPool[] {
    return [...this.#records.values()].flatMap(({ name, removable, health, missingSince }) =>
      missingSince === null ? [] : { name, removable, last_health: health, missing_since: missingSince },
    );
  }

  setRemovable(name: string, removable: boolean): void {
    this.#change(name, { removable });
  }

  forget(name: string): void {
    this.#forgotten.add(name);
    this.#records.delete(name);
    this.#save([...this.#records.values()]);
  }

  /** Takes note of a reading that shows all the pools there are. */
  observe(readings: readonly PoolReading[], details: ReadonlyMap<string, PoolDetails>, now: number): void {
    const isListed = (name: string): boolean => readings.some((reading) => reading.name === name);
    for (const reading of readings) {
      const { name } = reading;
      const guid = details.get(name)?.properties?.guid ?? '';
      const formerSelf = [...this.#records.values()].find(
        (other) => guid !== '' && other.guid === guid && !isListed(other.name),
      );
      if (formerSelf) this.forget(formerSelf.name);
      const known = formerSelf ?? this.#records.get(name) ?? newRecord(name);
      // Another pool of the same name, as with backup disks that take turns.
      const isOther = guid !== '' && known.guid !== '' && guid !== known.guid;
      const base = isOther ? newRecord(name, known.removable) : known;
      this.#forgotten.delete(name);
      this.#put(recordAfter({ ...base, name, guid: guid || base.guid }, reading, now));
      if (this.#needsHistory(reading)) void this.#consultHistory(reading);
    }
    for (const { name, missingSince } of this.#records.values()) {
      if (!isListed(name)) this.#change(name, { missingSince: Math.min(missingSince ?? now, now) });
    }
  }

  /** Null while it is not known. */
  unscrubbedSince(name: string, createdAt: number | null, now: number): number | null {
    const record = this.#records.get(name);
    if (record === undefined || (record.lastScrub === null && this.#readingHistory.has(name))) return null;
    const since = record.lastScrub?.ended_at ?? Math.max(createdAt ?? 0, record.scrubStartedAt ?? 0);
    // A date that a wrong clock has left in the pool would put off the alert until then.
    const aheadSince = since > now + 60 ? Math.min(record.aheadSince ?? now, now) : null;
    this.#change(name, { aheadSince });
    return aheadSince ?? (since || null);
  }

  #needsHistory({ name, scan }: PoolReading): boolean {
    const record = this.#records.get(name);
    if (record === undefined || this.#readingHistory.has(name)) return false;
    const isScrubUnknown = record.lastScrub === null && record.scrubStartedAt === null;
    const hidesScrub = scan !== null && !(scan.kind === 'scrub' && isUnderWay(scan));
    return record.resilver?.requested === null || (isScrubUnknown && hidesScrub);
  }

  async #consultHistory({ name, scan }: PoolReading): Promise<void> {
    this.#readingHistory.add(name);
    const asked = this.#records.get(name)?.resilver;
    await pause(HISTORY_DELAY_MS, undefined, { ref: false });
    // Without a history, nothing shows that all is well.
    const history = await readPoolHistory(name).catch((): PoolCommand[] => []);
    this.#readingHistory.delete(name);
    this.#change(name, { scrubStartedAt: lastScrubCommand(history) });

    const resilver = this.#records.get(name)?.resilver;
    if (resilver?.requested === null && resilver.noticed_at === asked?.noticed_at) {
      const to = resilver.ended_at ?? resilver.noticed_at;
      const requested = wasResilverRequested(history, scan?.started_at ?? to, to);
      this.#change(name, { resilver: { ...resilver, requested } });
    }
    this.#onLearned();
  }

  #change(name: string, changes: Partial<PoolRecord>): void {
    const record = this.#records.get(name);
    if (record) this.#put({ ...record, ...changes });
  }

  #put(record: PoolRecord): void {
    if (isDeepStrictEqual(record, this.#records.get(record.name))) return;
    this.#records.set(record.name, record);
    this.#save([...this.#records.values()]);
  }
}
