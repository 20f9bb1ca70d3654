import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { SelfTestKind } from '../../platform/host/disks/smart-report.js';
import { startSelfTest } from '../../platform/host/disks/smartctl.js';
import type { SystemStateSource } from '../health/types.js';
import { nameOf } from './alerts.js';
import type { DiskRegistry } from './registry.js';
import type { SmartPoller } from './smart-poller.js';
import type { DiskRecord, DiskSettings } from './types.js';

export interface SelfTestsDeps {
  readonly registry: DiskRegistry;
  readonly poller: Pick<SmartPoller, 'read'>;
  readonly system: Pick<SystemStateSource, 'current'>;
  readonly settings: DiskSettings;
}

function isTesting({ smart, smart_state, missing_since }: DiskRecord): boolean {
  return missing_since === null && smart_state === 'read' && typeof smart?.self_test_percent === 'number';
}

/** Starts self-tests. The disks run them by themselves, and their reports tell how they went. */
export class SelfTests {
  readonly #deps: SelfTestsDeps;
  #isStartingQueued = false;

  constructor(deps: SelfTestsDeps) {
    this.#deps = deps;
  }

  /** A disk that sleeps gets its test once it is awake, unless it may be woken. */
  async start(record: DiskRecord, kind: SelfTestKind, mayWake: boolean): Promise<void> {
    const name = nameOf(record);
    if (record.missing_since !== null || record.target.type === 'ignore' || !this.#deps.settings.WATCH_DISKS)
      throw new Refusal('conflict', phrase`Disk ${name} is missing, or is not watched`);
    await this.#deps.poller.read(record);
    if (isTesting(this.#deps.registry.find(record.id)))
      throw new Refusal('conflict', phrase`Disk ${name} is running a self-test already`);
    const error = await this.#start(record, kind, mayWake);
    if (error !== '') throw new Refusal('failedDependency', error);
  }

  /** For every disk that has SMART, or has slept so far. A long test includes a short one. */
  queueAll(kind: SelfTestKind): void {
    const { registry } = this.#deps;
    for (const { id, smart, smart_state, missing_since } of registry.all()) {
      if (missing_since !== null || (smart === null && smart_state !== 'asleep')) continue;
      registry.change(id, ({ queued_self_test: queued }) => ({
        queued_self_test: queued === 'long' ? queued : kind,
      }));
    }
    void this.startQueued();
  }

  /** Never rejects. */
  async startQueued(): Promise<void> {
    if (this.#isStartingQueued) return;
    this.#isStartingQueued = true;
    for (const { id } of this.#deps.registry.all()) {
      const record = this.#deps.registry.get(id);
      if (record?.queued_self_test && this.#hasTurn(record))
        await this.#start(record, record.queued_self_test, false);
    }
    this.#isStartingQueued = false;
  }

  /** A test slows its disk, so it waits for a scrub or resilver, and a long one for the others of its pool. */
  #hasTurn(record: DiskRecord): boolean {
    if (record.missing_since !== null || record.smart_state !== 'read' || isTesting(record)) return false;
    const isOwnPool = (name: string): boolean => record.pools.some(({ pool }) => pool === name);
    const pools = this.#deps.system.current()?.pools ?? [];
    if (pools.some(({ name, scan }) => isOwnPool(name) && scan?.state === 'running')) return false;
    const neighbors = this.#deps.registry
      .all()
      .filter((other) => other.pools.some(({ pool }) => isOwnPool(pool)));
    return record.queued_self_test === 'short' || !neighbors.some(isTesting);
  }

  /** Resolves to why it could not start, else to an empty text. */
  async #start(record: DiskRecord, kind: SelfTestKind, mayWake: boolean): Promise<string> {
    const { registry, poller, settings } = this.#deps;
    try {
      const timeoutMs = settings.SMARTCTL_TIMEOUT_SECONDS * 1000;
      const hasStarted = await startSelfTest(record.target, kind, { mayWake, timeoutMs });
      registry.change(record.id, ({ queued_self_test: queued }) => {
        const owed = queued === 'long' && kind === 'short' ? queued : null;
        return hasStarted
          ? { queued_self_test: owed, self_test_error: '' }
          : { queued_self_test: owed ?? kind, smart_state: 'asleep' };
      });
      if (hasStarted) await poller.read(record);
      return '';
    } catch (error) {
      registry.change(record.id, () => ({ queued_self_test: null, self_test_error: errorMessage(error) }));
      return errorMessage(error);
    }
  }
}
