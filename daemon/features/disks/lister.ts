import { errorMessage } from '../../common/errors.js';
import { deviceFinder, listHostDisks } from '../../platform/host/disks/list.js';
import { isBehindController, scanControllers } from '../../platform/host/disks/smartctl.js';
import type { HostDisk, SmartTarget } from '../../platform/host/disks/types.js';
import type { SystemState, SystemStateSource } from '../health/types.js';
import { type Listing, placesIn } from './membership.js';
import { controllerDiskId, identifyDisks, newRecord, recordOfListed } from './records.js';
import type { DiskRegistry } from './registry.js';
import type { DiskSettings } from './types.js';

const SCAN_MAX_AGE_MS = 3_600_000;

export interface HostListing extends Listing {
  readonly disks: readonly HostDisk[];
}

/** The names and states of every pool's devices. A listing is matched only to pools that have not changed during it. */
function layoutOf(state: SystemState | undefined): string {
  const pools = state?.pools.map(({ name, devices }) => [
    name,
    devices.map((each) => [each.name, each.state]),
  ]);
  return JSON.stringify([state?.zfs, pools, state?.missing_pools.length]);
}

function listingOf(disks: readonly HostDisk[]): HostListing {
  const ids = identifyDisks(disks.filter(({ isPhysical }) => isPhysical));
  return { disks, find: deviceFinder(disks), idOf: ({ disk }) => ids.get(disk) };
}

/** Keeps the registry in step with the disks that the host sees, and with their places in the pools. */
export class DiskLister {
  readonly #registry: DiskRegistry;
  readonly #system: Pick<SystemStateSource, 'current'>;
  readonly #settings: DiskSettings;
  #listing = listingOf([]);
  #last = { atMs: -Infinity, layout: '', error: '', failures: 0 };
  #running: Promise<void> | undefined;
  #scan = { atMs: -Infinity, targets: [] as readonly SmartTarget[] };

  constructor(registry: DiskRegistry, system: Pick<SystemStateSource, 'current'>, settings: DiskSettings) {
    this.#registry = registry;
    this.#system = system;
    this.#settings = settings;
  }

  /** The last listing that worked. It is empty with WATCH_DISKS off. */
  get listing(): HostListing {
    return this.#listing;
  }

  /** Why the last attempt failed, else empty. */
  get error(): string {
    return this.#last.error;
  }

  get failures(): number {
    return this.#last.failures;
  }

  /** Lists anew if the pools have changed, or the last listing is older. Never rejects. */
  async update(maxAgeMs: number): Promise<void> {
    if (!this.#settings.WATCH_DISKS) return;
    const askedAtMs = performance.now();
    await this.#running;
    const { atMs, layout } = this.#last;
    if (askedAtMs - atMs <= maxAgeMs && layout === layoutOf(this.#system.current())) return;
    await (this.#running ??= this.#list().finally(() => (this.#running = undefined)));
  }

  async #list(): Promise<void> {
    const attempt = { atMs: performance.now(), layout: layoutOf(this.#system.current()) };
    try {
      this.#listing = listingOf(await listHostDisks());
      this.#last = { ...attempt, error: '', failures: 0 };
    } catch (error) {
      this.#last = { ...attempt, error: errorMessage(error), failures: this.#last.failures + 1 };
      return;
    }
    this.#noteDisks();
    const state = this.#system.current();
    if (state?.zfs === 'answering' && layoutOf(state) === attempt.layout) this.#notePools(state);
    if (attempt.atMs - this.#scan.atMs > SCAN_MAX_AGE_MS) void this.#scanControllers();
  }

  async #scanControllers(): Promise<void> {
    this.#scan.atMs = performance.now();
    const timeoutMs = this.#settings.SMARTCTL_TIMEOUT_SECONDS * 1000;
    this.#scan.targets = await scanControllers(timeoutMs).catch(() => this.#scan.targets);
    this.#noteDisks();
  }

  #noteDisks(): void {
    const [registry, { disks, idOf }, overrides] = [
      this.#registry,
      this.#listing,
      this.#settings.SMARTCTL_DEVICES,
    ];
    const present = new Set<string>();
    for (const disk of disks) {
      const id = idOf({ disk, device: disk });
      if (id === undefined || present.has(id)) continue;
      present.add(id);
      registry.put(recordOfListed(registry.get(id) ?? newRecord(id, disk.smartctl), disk, overrides));
    }
    for (const target of [
      ...this.#scan.targets,
      ...overrides.filter(({ type }) => isBehindController(type)),
    ]) {
      const id = controllerDiskId(target);
      present.add(id);
      registry.put({
        ...(registry.get(id) ?? newRecord(id, target)),
        slot: target.type,
        missing_since: null,
      });
    }
    const now = Math.floor(Date.now() / 1000);
    for (const { id } of registry.all().filter((record) => !present.has(record.id)))
      registry.change(id, ({ missing_since }) => ({ missing_since: missing_since ?? now }));
    registry.trim();
  }

  #notePools({ pools, missing_pools: missing }: SystemState): void {
    const records = this.#registry.all();
    const shown = pools.filter(({ has_status, devices }) => has_status && devices.length > 0);
    const places = shown.map((pool) => placesIn(pool, records, this.#listing));
    const unseen = [...missing, ...pools.filter((pool) => !shown.includes(pool))].map(({ name }) => name);
    for (const record of records) {
      const kept = record.pools
        .filter(({ pool }) => unseen.includes(pool))
        .map((place) => ({ ...place, state: 'UNKNOWN' }));
      const all = [...places.flatMap((ofPool) => ofPool.get(record.id) ?? []), ...kept];
      const isRetired = all.length === 0 && (record.is_retired || record.pools.length > 0);
      this.#registry.put({ ...record, pools: all, is_retired: isRetired });
    }
  }
}
