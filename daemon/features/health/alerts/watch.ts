import type { Alerts, BuiltInAlert, ServerAction } from '../../alerts/types.js';
import { clearPoolErrors, scrubPool } from '../../../platform/host/zpool/actions.js';
import { hasFailed } from '../priority.js';
import type { SpareDisk, SpareDiskHook, SystemState, SystemStateSource } from '../types.js';
import { certificateAlert, fileSystemAlerts, zpoolAlert } from './host.js';
import { poolCapacityAlert, poolErrorsAlert, poolHealthAlert, type Spares } from './pools.js';

/** A slow store must not hold back the news of a dead disk. */
const SPARES_PATIENCE_MS = 2000;

/** Keeps the alerts about this host in step with its readings. */
export class HealthAlerts implements SpareDiskHook {
  readonly #alerts: Alerts;
  readonly #system: SystemStateSource;
  readonly #certificate: { readonly expiresAt: Date };
  readonly #settings: { readonly FILE_SYSTEM_ALERT_PERCENT: number };
  #findSpares: (() => Promise<readonly SpareDisk[]>) | undefined;
  #spares: Spares;
  #updating: Promise<void> = Promise.resolve();

  constructor(
    alerts: Alerts,
    system: SystemStateSource,
    certificate: { readonly expiresAt: Date },
    settings: { readonly FILE_SYSTEM_ALERT_PERCENT: number },
  ) {
    this.#alerts = alerts;
    this.#system = system;
    this.#certificate = certificate;
    this.#settings = settings;
    alerts.defineAction('__scrub_pool', this.#poolAction(scrubPool));
    alerts.defineAction('__clear_pool_errors', this.#poolAction(clearPoolErrors));
    system.onReading((state) => {
      this.#updating = this.#updating.then(() => this.#update(state));
    });
  }

  useSpareDisks(find: () => Promise<readonly SpareDisk[]>): void {
    this.#findSpares = find;
  }

  #poolAction(act: (pool: string) => Promise<void>): ServerAction {
    return {
      level: 'admin',
      run: async ({ data }) => {
        if (typeof data.pool !== 'string') throw new Error('The alert has no "pool" in its data');
        await act(data.pool);
        await this.#system.refresh();
      },
    };
  }

  async #update(state: SystemState): Promise<void> {
    if (state !== this.#system.current()) return;
    this.#show('ZpoolUnresponsiveAlert', [zpoolAlert(state)]);
    this.#show('FileSystemFullAlert', fileSystemAlerts(state, this.#settings.FILE_SYSTEM_ALERT_PERCENT));
    this.#show('CertificateExpiryAlert', [certificateAlert(this.#certificate.expiresAt, new Date())]);
    // Silence from zpool does not mean that a pool has recovered.
    if (state.zfs === 'unresponsive') return;

    const { pools } = state;
    this.#show('PoolErrorsAlert', pools.map(poolErrorsAlert));
    this.#show('PoolCapacityAlert', pools.map(poolCapacityAlert));
    if (pools.some((pool) => pool.devices.some(hasFailed))) await this.#lookForSpares();
    this.#show(
      'PoolHealthAlert',
      pools.map((pool) => poolHealthAlert(pool, this.#spares)),
    );
  }

  #show(family: string, current: readonly (BuiltInAlert | undefined)[]): void {
    void this.#alerts.reconcile(
      family,
      current.filter((alert) => alert !== undefined),
    );
  }

  /** Without an answer, the last one stands. */
  async #lookForSpares(): Promise<void> {
    const patience = new Promise<undefined>((resolve) =>
      setTimeout(resolve, SPARES_PATIENCE_MS, undefined).unref(),
    );
    this.#spares =
      (await Promise.race([this.#findSpares?.().catch(() => undefined), patience])) ?? this.#spares;
  }
}
