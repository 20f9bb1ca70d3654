import { readSmart } from '../../platform/host/disks/smartctl.js';
import { recordAfterAnswer } from './records.js';
import type { DiskRegistry } from './registry.js';
import type { DiskRecord, DiskSettings } from './types.js';

/** So many at a time: a few disks that hang hold up no others. */
const MAX_PARALLEL = 6;
/** For a disk that runs a self-test, or whose last read failed. */
const CLOSE_WATCH_SECONDS = 300;

/** Reads each disk's SMART data when it is due. */
export class SmartPoller {
  readonly #registry: DiskRegistry;
  readonly #settings: DiskSettings;
  readonly #onReport: (record: DiskRecord) => void;
  readonly #askedAtMs = new Map<string, number>();
  readonly #reading = new Map<string, Promise<void>>();

  constructor(registry: DiskRegistry, settings: DiskSettings, onReport: (record: DiskRecord) => void) {
    this.#registry = registry;
    this.#settings = settings;
    this.#onReport = onReport;
  }

  /** Starts the reads that are due, and each of them the next. */
  poll(): void {
    const longestWaitFirst = this.#registry
      .all()
      .filter((record) => this.#isDue(record))
      .sort((a, b) => (this.#askedAtMs.get(a.id) ?? 0) - (this.#askedAtMs.get(b.id) ?? 0));
    for (const record of longestWaitFirst.slice(0, Math.max(0, MAX_PARALLEL - this.#reading.size)))
      void this.read(record).then(() => this.poll());
  }

  /** Never rejects. */
  read(record: DiskRecord): Promise<void> {
    const { id } = record;
    const reading = this.#reading.get(id) ?? this.#ask(record).finally(() => this.#reading.delete(id));
    this.#reading.set(id, reading);
    return reading;
  }

  #isDue({ id, missing_since, smart, failed_reads }: DiskRecord): boolean {
    // After it comes back, it may be another disk in the same dock.
    if (missing_since !== null) this.#askedAtMs.delete(id);
    if (missing_since !== null || this.#reading.has(id)) return false;
    const isWatchedClosely = typeof smart?.self_test_percent === 'number' || failed_reads === 1;
    const seconds = Math.min(
      this.#settings.DISK_POLL_SECONDS,
      isWatchedClosely ? CLOSE_WATCH_SECONDS : Infinity,
    );
    return performance.now() - (this.#askedAtMs.get(id) ?? -Infinity) >= seconds * 1000;
  }

  async #ask({ id, target }: DiskRecord): Promise<void> {
    this.#askedAtMs.set(id, performance.now());
    if (target.type === 'ignore') {
      const smart_error = 'SMARTCTL_DEVICES says to ignore it';
      return this.#registry.change(id, () => ({
        smart: null,
        smart_state: 'unread',
        smart_error,
        failed_reads: 0,
      }));
    }
    const answer = await readSmart(target, this.#settings.SMARTCTL_TIMEOUT_SECONDS * 1000);
    this.#askedAtMs.set(id, performance.now());
    const known = this.#registry.get(id);
    if (known?.missing_since !== null || known.target.path !== target.path) return;
    // The device names have changed since the listing, and this is the report of another disk.
    const serial = answer.state === 'read' ? answer.report.serial : '';
    if (serial !== '' && serial !== known.serial && this.#isSerialOfPresentDisk(serial, known)) return;

    const record = recordAfterAnswer(known, answer, Math.floor(Date.now() / 1000));
    this.#registry.put(record);
    if (answer.state === 'read') this.#onReport(record);
  }

  #isSerialOfPresentDisk(serial: string, { smart }: DiskRecord): boolean {
    return (
      smart !== null &&
      this.#registry.all().some((other) => other.serial === serial && other.missing_since === null)
    );
  }
}
