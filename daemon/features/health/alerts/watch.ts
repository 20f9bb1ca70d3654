import type { Logger } from 'pino';
import { phrase } from '../../../common/phrase.js';
import type { BuiltInAlert, Raiser, Verdict } from '../../alerts/types.js';
import type { PoolMemory } from '../pools/memory.js';
import { missedPools } from '../priority.js';
import type { Pool, RepairAdvisor, SystemState, SystemStateSource } from '../types.js';
import { Fullness } from './fullness.js';
import { certificateAlert, gapsOf, unreadAlert, zpoolAlert } from './host.js';
import {
  poolErrorsAlert,
  poolErrorsVerdict,
  poolHealthAlert,
  poolHealthVerdict,
  poolMissingAlert,
  poolStatusAlert,
  poolStatusVerdict,
} from './pools.js';
import {
  resilverAlert,
  scanResultAlert,
  scanResultVerdict,
  scrubOverdueAlert,
  scrubOverdueVerdict,
  scrubPausedAlert,
  scrubPausedVerdict,
} from './scans.js';

/** A program that fails once, or is slow at the start, is no cause for an alert. */
const POLLS_BEFORE_UNREAD = 12;

type Data = Readonly<Record<string, unknown>>;
type Raised = BuiltInAlert | undefined;

export interface HealthAlertsDeps {
  readonly alerts: Raiser;
  readonly system: SystemStateSource;
  readonly memory: Pick<PoolMemory, 'isForgotten'>;
  readonly advisor: RepairAdvisor;
  readonly certificate: { readonly expiresAt: Date };
  readonly settings: {
    readonly STATE_POLL_SECONDS: number;
    readonly FILE_SYSTEM_ALERT_PERCENT: number;
    readonly SCRUB_ALERT_DAYS: number;
  };
  readonly log: Logger;
}

/** Keeps the alerts about this host in step with its readings. Only a reading that shows a cause gone clears one. */
export class HealthAlerts {
  readonly #deps: HealthAlertsDeps;
  readonly #fullness: Fullness;
  #gapsSinceMs: number | undefined;
  #updating: Promise<void> = Promise.resolve();

  constructor(deps: HealthAlertsDeps) {
    this.#deps = deps;
    this.#fullness = new Fullness(deps.settings);
    deps.system.onReading((state) => {
      this.#updating = this.#updating
        .then(() => this.#update(state))
        .catch((err: unknown) => deps.log.error({ err }, 'Cannot judge the system state'));
    });
  }

  async #update(state: SystemState): Promise<void> {
    const { system, certificate } = this.#deps;
    if (state !== system.current()) return;
    this.#show('ZpoolUnresponsiveAlert', [zpoolAlert(state)], () =>
      state.zfs === 'absent' ? 'forget' : 'clear',
    );
    this.#showMissing(state);
    await this.#showPools(state);
    this.#show('FileSystemFullAlert', this.#fullness.fileSystemAlerts(state), (data) =>
      this.#fullness.fileSystemVerdict(state, data),
    );
    this.#show(
      'CertificateExpiryAlert',
      [certificateAlert(certificate.expiresAt, new Date())],
      () => 'clear',
    );
    this.#showGaps(state);
  }

  #showMissing(state: SystemState): void {
    this.#show('PoolMissingAlert', missedPools(state).map(poolMissingAlert), (data) => {
      if (state.missing_pools.some(({ name }) => name === data.pool)) return 'forget';
      return this.#judge(
        state,
        data,
        ({ name, health }) => phrase`Pool ${name} is imported again, and ${health}`,
      );
    });
  }

  async #showPools(state: SystemState): Promise<void> {
    const pools = state.zfs === 'answering' ? state.pools : [];
    const [now, maxDays, fullness] = [state.read_at, this.#deps.settings.SCRUB_ALERT_DAYS, this.#fullness];
    const show = (
      family: string,
      raise: (pool: Pool) => Raised | BuiltInAlert[],
      verdict: (pool: Pool, data: Data) => Verdict,
    ): void => this.#show(family, pools.flatMap(raise), (data) => this.#judge(state, data, verdict));

    const { advisor } = this.#deps;
    const [advice, identify] = [await advisor.advise(pools), advisor.identify.bind(advisor)];
    show(
      'PoolHealthAlert',
      (pool) => poolHealthAlert(pool, identify, advice.get(pool.name)),
      poolHealthVerdict,
    );
    show('PoolErrorsAlert', (pool) => poolErrorsAlert(pool, identify), poolErrorsVerdict);
    show('PoolStatusAlert', poolStatusAlert, poolStatusVerdict);
    show('PoolScanAlert', scanResultAlert, scanResultVerdict);
    show(
      'PoolResilverAlert',
      (pool) => resilverAlert(pool, now),
      () => 'keep',
    );
    show('ScrubPausedAlert', (pool) => scrubPausedAlert(pool, now), scrubPausedVerdict);
    show(
      'ScrubOverdueAlert',
      (pool) => scrubOverdueAlert(pool, maxDays, now),
      (pool) => scrubOverdueVerdict(pool, maxDays, now),
    );
    show(
      'PoolCapacityAlert',
      (pool) => fullness.poolAlert(pool),
      (pool, data) => fullness.poolVerdict(pool, data),
    );
    show(
      'DatasetQuotaAlert',
      (pool) => fullness.quotaAlerts(pool),
      (pool, data) => fullness.quotaVerdict(pool, data),
    );
  }

  #showGaps(state: SystemState): void {
    const gaps = gapsOf(state);
    this.#gapsSinceMs = gaps.length === 0 ? undefined : (this.#gapsSinceMs ?? performance.now());
    const patienceMs = POLLS_BEFORE_UNREAD * this.#deps.settings.STATE_POLL_SECONDS * 1000;
    const isLasting = performance.now() - (this.#gapsSinceMs ?? Infinity) >= patienceMs;
    const isWhole = gaps.length === 0 && state.zfs !== 'unresponsive';
    this.#show('HostUnreadAlert', [isLasting ? unreadAlert(gaps) : undefined], () =>
      isWhole ? 'clear' : 'keep',
    );
  }

  /** A pool that is not seen has not recovered. */
  #judge(state: SystemState, data: Data, verdict: (pool: Pool, data: Data) => Verdict): Verdict {
    if (this.#deps.memory.isForgotten(String(data.pool))) return 'forget';
    const pool = state.zfs === 'answering' ? state.pools.find(({ name }) => name === data.pool) : undefined;
    return pool === undefined ? 'keep' : verdict(pool, data);
  }

  #show(family: string, current: readonly Raised[], absent: (data: Data) => Verdict): void {
    const raised = current.filter((alert) => alert !== undefined);
    void this.#deps.alerts.reconcile(family, raised, { absent: ({ data }) => absent(data) });
  }
}
