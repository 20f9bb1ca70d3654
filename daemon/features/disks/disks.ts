import { Refusal } from '../../common/errors.js';
import { type Phrase, phrase } from '../../common/phrase.js';
import { within } from '../../common/within.js';
import { assess, nameOf } from './alerts.js';
import type { DiskLister } from './lister.js';
import type { DiskRegistry } from './registry.js';
import type { SmartPoller } from './smart-poller.js';
import type { DiskHealth, DiskRecord, DiskSettings } from './types.js';

/** A disk that was plugged in shows this soon to someone who is looking. */
const VIEW_MAX_AGE_MS = 5000;
const PATIENCE_MS = 3000;

export interface Disk extends Omit<
  DiskRecord,
  'target' | 'failed_reads' | 'baseline' | 'grown_at' | 'is_retired'
> {
  readonly health: DiskHealth;
  readonly findings: readonly Phrase[];
  readonly temperature: number | null;
}

/** The disks as the API, the metrics and the repair of a pool see them. */
export class Disks {
  readonly #registry: DiskRegistry;
  readonly #lister: DiskLister;
  readonly #poller: SmartPoller;
  readonly #settings: DiskSettings;

  constructor(registry: DiskRegistry, lister: DiskLister, poller: SmartPoller, settings: DiskSettings) {
    this.#registry = registry;
    this.#lister = lister;
    this.#poller = poller;
    this.#settings = settings;
  }

  /** Runs no program. */
  known(): Disk[] {
    return this.#registry.all().map((record) => this.describe(record));
  }

  async list(): Promise<Disk[]> {
    await within(PATIENCE_MS, this.#lister.update(VIEW_MAX_AGE_MS));
    const [disks, { error }] = [this.known(), this.#lister];
    if (disks.length === 0 && error !== '') throw new Refusal('failedDependency', error);
    return disks.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
  }

  async find(name: string): Promise<DiskRecord> {
    await within(PATIENCE_MS, this.#lister.update(VIEW_MAX_AGE_MS));
    return this.#registry.find(name);
  }

  /** Reads its SMART data now, unless it sleeps. */
  async refresh(name: string): Promise<Disk> {
    const record = await this.find(name);
    if (record.missing_since === null && this.#settings.WATCH_DISKS) await this.#poller.read(record);
    return this.describe(this.#registry.find(record.id));
  }

  async forget(name: string): Promise<void> {
    await this.#lister.update(0);
    const record = this.#registry.find(name);
    if (record.missing_since === null && this.#settings.WATCH_DISKS)
      throw new Refusal(
        'conflict',
        phrase`Disk ${nameOf(record)} is there. Only a missing disk can be forgotten`,
      );
    this.#registry.forget(record.id);
  }

  describe(stored: DiskRecord): Disk {
    const error = this.#settings.WATCH_DISKS ? this.#lister.error : 'WATCH_DISKS is off';
    const record = { ...stored, smart_error: stored.smart_error || error };
    const { id, model, serial, wwn, size_bytes, path, stable_path, slot, missing_since, pools } = record;
    const { smart, smart_read_at, smart_state, smart_error, queued_self_test, self_test_error } = record;
    const isCurrent = missing_since === null && smart_state === 'read' && smart_error === '';
    return {
      ...{ id, model, serial, wwn, size_bytes, path, stable_path, slot, missing_since, pools },
      ...assess(record, this.#settings),
      temperature: isCurrent ? (smart?.temperature ?? null) : null,
      ...{ smart, smart_read_at, smart_state, smart_error, queued_self_test, self_test_error },
    };
  }
}
