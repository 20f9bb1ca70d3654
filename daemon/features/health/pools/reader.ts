import type { PoolReading } from '../../../platform/host/zpool/types.js';
import { poolPriority, PRIORITY } from '../priority.js';
import { Probe } from '../probe.js';
import { slowPeriodMs } from '../schedule.js';
import type { Pool, SystemState } from '../types.js';
import { fullnessOf, type PoolDetails, readPoolDetails } from './details.js';
import type { PoolMemory } from './memory.js';
import { readZpoolState, type ZpoolState } from './zpool-state.js';

/** Only `zpool status` shows errors in a pool that stays ONLINE, so its answer is never reused for longer. */
const STATUS_MAX_AGE_MS = 25_000;
const OPEN_HEALTHS = ['ONLINE', 'DEGRADED'];

interface Settings {
  readonly STATE_POLL_SECONDS: number;
  readonly ZPOOL_TIMEOUT_SECONDS: number;
}

export type PoolsState = Pick<SystemState, 'zfs' | 'zfs_error' | 'pools' | 'missing_pools'>;

/** Joins what `zpool` shows now, the slower details, and what is remembered. */
export class PoolReader {
  readonly #settings: Settings;
  readonly #memory: PoolMemory;
  readonly #zpool: Probe<ZpoolState>;
  readonly #details: Probe<ReadonlyMap<string, PoolDetails>>;
  #readings: readonly PoolReading[];
  #statusAtMs = -Infinity;
  #detailsOf = { atMs: -Infinity, listing: '' };

  /** `earlier` are the pools of the last reading before this start. */
  constructor(
    settings: Settings,
    memory: PoolMemory,
    earlier: readonly PoolReading[],
    onLateAnswer: () => void,
  ) {
    this.#settings = settings;
    this.#memory = memory;
    this.#readings = earlier;
    this.#zpool = new Probe<ZpoolState>((last) => this.#readZpool(last), onLateAnswer);
    this.#details = new Probe<ReadonlyMap<string, PoolDetails>>(
      (last) => this.#readDetails(last ?? new Map()),
      onLateAnswer,
      new Map(),
    );
  }

  /** Makes the next reading a whole one. */
  expire(): void {
    this.#statusAtMs = -Infinity;
    this.#detailsOf = { atMs: -Infinity, listing: '' };
  }

  async read(): Promise<PoolsState> {
    const { zfs, zfs_error, pools } = await this.#zpool.read();
    const isUnresponsive = zfs === 'unresponsive';
    const readings = isUnresponsive ? pools.filter(({ name }) => !this.#memory.isForgotten(name)) : pools;
    this.#readings = readings;
    // Any other ZFS command would hang beside zpool.
    const details =
      (isUnresponsive ? this.#details.last : await this.#details.read()) ?? new Map<string, PoolDetails>();
    const now = Math.floor(Date.now() / 1000);
    if (!isUnresponsive) this.#memory.observe(readings, details, now);
    return {
      zfs,
      zfs_error,
      pools: readings.map((reading) => {
        const pool = this.#describe(reading, details.get(reading.name), now);
        return { ...pool, priority: isUnresponsive ? PRIORITY.broken : poolPriority(pool) };
      }),
      missing_pools: this.#memory.missing(),
    };
  }

  #describe(reading: PoolReading, details: PoolDetails | undefined, now: number): Omit<Pool, 'priority'> {
    const { name, health } = reading;
    const record = this.#memory.get(name);
    const root = details?.space?.root;
    return {
      ...reading,
      ...fullnessOf(reading, root),
      removable: record?.removable ?? false,
      read_only: details?.properties?.isReadOnly ?? false,
      bootable: details?.properties?.hasBootFs ?? false,
      quotas: details?.space?.quotas ?? [],
      details_error:
        details?.error ??
        (OPEN_HEALTHS.includes(health) ? 'zfs list has not answered yet' : `The pool is ${health}`),
      last_scrub: record?.lastScrub ?? null,
      unscrubbed_since: this.#memory.unscrubbedSince(name, root?.createdAt ?? null, now),
      last_resilver: record?.resilver ?? null,
    };
  }

  async #readZpool(last: ZpoolState | undefined): Promise<ZpoolState> {
    const age = performance.now() - this.#statusAtMs;
    const maxAgeMs = slowPeriodMs(this.#settings);
    if (last?.zfs === 'absent' && age < maxAgeMs && this.#memory.missing().length === 0) return last;
    const isRecent = age < Math.min(maxAgeMs, STATUS_MAX_AGE_MS);
    if (!isRecent) this.#statusAtMs = performance.now();
    return readZpoolState(this.#readings, this.#settings.ZPOOL_TIMEOUT_SECONDS * 1000, isRecent);
  }

  async #readDetails(last: ReadonlyMap<string, PoolDetails>): Promise<ReadonlyMap<string, PoolDetails>> {
    const open = this.#readings.filter(({ health }) => OPEN_HEALTHS.includes(health));
    const listing = JSON.stringify(open.map(({ name, capacity_percent }) => [name, capacity_percent]));
    const age = performance.now() - this.#detailsOf.atMs;
    if (listing === this.#detailsOf.listing && age < slowPeriodMs(this.#settings)) return last;
    this.#detailsOf = { atMs: performance.now(), listing };
    const names = open.map(({ name }) => name);
    return readPoolDetails(names, last, this.#settings.ZPOOL_TIMEOUT_SECONDS * 1000);
  }
}
