import { formatBytes } from '../../../common/human.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { within } from '../../../common/within.js';
import { groupTypeOf, type Vdev, vdevsOf } from '../../../platform/host/zpool/tree.js';
import type { PoolDevice } from '../../../platform/host/zpool/types.js';
import { hasFailed } from '../../health/priority.js';
import type { Pool, RepairAdvisor } from '../../health/types.js';
import { describeDisk } from '../alerts.js';
import type { DiskLister } from '../lister.js';
import { diskOf } from '../membership.js';
import type { DiskRegistry } from '../registry.js';
import { candidatesFor } from './guide.js';
import { neededSize } from './sizes.js';
import { judgeSpares, type SpareStock, type StockedDisk } from './stock.js';

/** The first message about a dead disk is worth this much delay, to say where the spares are. */
const FIRST_PATIENCE_MS = 300;
const MAX_LISTED = 10;

function quoted(word: string): string {
  return /^[\w./:-]+$/.test(word) ? word : `'${word}'`;
}

/** What a pool's alert says of its disks and their replacement. The inventory is asked in the background. */
export class DiskAdvisor implements RepairAdvisor {
  readonly #registry: DiskRegistry;
  readonly #lister: DiskLister;
  readonly #stock: Pick<SpareStock, 'list'>;
  #stocked: readonly StockedDisk[] | undefined;
  #asking: Promise<unknown> | undefined;
  #wasNeeded = false;

  constructor(registry: DiskRegistry, lister: DiskLister, stock: Pick<SpareStock, 'list'>) {
    this.#registry = registry;
    this.#lister = lister;
    this.#stock = stock;
  }

  identify(pool: Pool, device: PoolDevice): Phrase | undefined {
    const disk = diskOf(this.#registry.all(), pool.name, device);
    return disk && phrase`It is ${device.name}: ${describeDisk(disk)}.`;
  }

  async advise(pools: readonly Pool[]): Promise<Map<string, Phrase[]>> {
    const damaged = pools.filter(({ devices }) => devices.some(hasFailed));
    const isFirst = !this.#wasNeeded;
    this.#wasNeeded = damaged.length > 0;
    if (damaged.length === 0) return new Map();
    if (this.#asking === undefined) {
      this.#asking = this.#stock
        .list()
        .then((stocked) => (this.#stocked = stocked ?? this.#stocked))
        .catch(() => undefined)
        .finally(() => (this.#asking = undefined));
      if (isFirst) await within(FIRST_PATIENCE_MS, this.#asking);
    }
    return new Map(
      await Promise.all(
        damaged.map(async (pool) => [pool.name, await this.#adviceFor(pool, pools)] as const),
      ),
    );
  }

  async #adviceFor(pool: Pool, pools: readonly Pool[]): Promise<Phrase[]> {
    const failed = vdevsOf(pool.devices).filter(({ device }) => hasFailed(device));
    const isCovered = ({ parent }: Vdev): boolean =>
      groupTypeOf(parent) === 'replacing' &&
      parent?.children.some(({ device }) => !hasFailed(device)) === true;
    const old = failed.find((vdev) => !isCovered(vdev));
    if (old === undefined)
      return [phrase`It is being replaced. The pool's page shows how far the resilver is.`];

    const [records, { listing }] = [this.#registry.all(), this.#lister];
    const needed = await neededSize(pool.name, old, records, listing);
    const unused = candidatesFor({ pools, records, listing, fileSystems: [] }, pool, needed)
      .filter(({ large_enough, contents }) => large_enough && contents === '')
      .slice(0, MAX_LISTED);
    const command = `deckhand pools replace ${quoted(pool.name)} ${quoted(old.device.name)}`;
    return [
      ...(needed === null ? [] : [phrase`A new disk needs ${formatBytes(needed)}.`]),
      ...this.#describeStock(needed),
      ...unused.map(
        ({ path, size_bytes }) => phrase`Unused in this host: ${path}, ${formatBytes(size_bytes)}`,
      ),
      phrase`To replace it, open the pool in the console or run: ${command}`,
    ];
  }

  #describeStock(neededBytes: number | null): Phrase[] {
    if (this.#stocked === undefined) return [];
    if (this.#stocked.length === 0) return [phrase`The inventory has no spare disk in stock.`];
    const spares = judgeSpares(this.#stocked, neededBytes, this.#registry.all()).filter(
      ({ large_enough }) => large_enough !== false,
    );
    if (spares.length === 0) return [phrase`No spare disk in stock is large enough.`];
    return spares.slice(0, MAX_LISTED).map(({ point, item, quantity, size_bytes }) => {
      const line = phrase`In stock at ${point}: ${quantity} × ${item}`;
      return size_bytes === null ? phrase`${line} (size unknown)` : line;
    });
  }
}
