import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Store } from '../../../platform/store/store.js';
import type { Alerts } from '../../alerts/types.js';
import { isDisk } from '../../inventory/disk-type.js';
import { InventoryWriter } from '../../inventory/inventory-writer.js';
import { Points } from '../../inventory/points.js';
import type { DiskRecord } from '../types.js';
import { capacityIn, isLargeEnough } from './sizes.js';

const MAX_SPARES = 500;

export interface StockPlace {
  readonly item_id: number;
  readonly point_id: number;
}

export interface StockedDisk extends StockPlace {
  readonly item: string;
  readonly point: string;
  readonly quantity: number;
  readonly part_number: string;
  readonly notes: string;
}

export interface Spare extends Omit<StockedDisk, 'part_number' | 'notes'> {
  /** Null where the item's texts do not say. */
  readonly size_bytes: number | null;
  readonly large_enough: boolean | null;
}

/** Those that are large enough come first, the smallest of them ahead. */
export function judgeSpares(
  stock: readonly StockedDisk[],
  neededBytes: number | null,
  known: readonly DiskRecord[],
): Spare[] {
  const spares = stock.map(({ part_number, notes, ...spare }) => {
    const words = `${spare.item} ${part_number}`.toUpperCase().split(/[\s,()]+/);
    // An item that is named by its model alone is as large as a disk of that model here.
    const twin = known.find(({ model }) =>
      model
        .toUpperCase()
        .split(/[ _]/)
        .some((word) => /\d.*\d/.test(word) && word.length > 7 && words.includes(word)),
    );
    const size = capacityIn(spare.item) ?? (twin?.size_bytes || null) ?? capacityIn(notes);
    return {
      ...spare,
      size_bytes: size,
      large_enough: size === null || neededBytes === null ? null : isLargeEnough(size, neededBytes),
    };
  });
  const rank = ({ large_enough }: Spare): number => (large_enough === null ? 1 : large_enough ? 0 : 2);
  return spares.sort((a, b) => rank(a) - rank(b) || (a.size_bytes ?? 0) - (b.size_bytes ?? 0));
}

/** The spare disks of the inventory. */
export class SpareStock {
  readonly #store: Store;
  readonly #writer: InventoryWriter;
  readonly #points: Points;

  constructor(store: Store, alerts: Alerts) {
    this.#store = store;
    this.#writer = new InventoryWriter(store, alerts);
    this.#points = new Points(store.sql, this.#writer);
  }

  /** The items of the type `disk` that are in stock. Undefined while the database is down. */
  async list(): Promise<StockedDisk[] | undefined> {
    if (!this.#store.isUp) return undefined;
    return this.#store.unlessDown(this.#store.sql<StockedDisk[]>`
      select item_id, point_id, item.name as item, point.name as point, quantity, part_number, left(notes, 500) as notes
      from inventory_items item
        join inventory_stock on item_id = item.id
        join inventory_points point on point.id = point_id
      where ${isDisk(this.#store.sql)} and quantity > 0
      order by quantity desc, point_id, item_id limit ${MAX_SPARES}`);
  }

  /** Refuses a place that has none. A database that is down does not hold up a repair. */
  async require({ item_id, point_id }: StockPlace): Promise<void> {
    if (!this.#store.isUp) return;
    const rows = await this.#store.unlessDown(this.#store.sql`
      select from inventory_stock where item_id = ${item_id} and point_id = ${point_id} and quantity > 0`);
    if (rows?.length === 0)
      throw new Refusal(
        'conflict',
        phrase`The inventory point ${point_id} holds none of the item ${item_id}`,
      );
  }

  /** Takes one, however often it is called for a replacement. Resolves to false if none is left. */
  takeOnce(
    replacementId: string,
    { item_id, point_id }: StockPlace,
    username: string,
    note: string,
  ): Promise<boolean> {
    return this.#writer.write(async (tx) => {
      if ((await tx.sql`select from spares_taken where replacement_id = ${replacementId}`).length > 0)
        return true;
      const change = tx.sql`
        select point_id, item_id, quantity as old_quantity, quantity - 1 as new_quantity
        from inventory_stock where item_id = ${item_id} and point_id = ${point_id} and quantity > 0`;
      if ((await this.#writer.post(tx, change, { username, cause: 'adjust', note })) === 0) return false;
      await tx.sql`insert into spares_taken values (${replacementId})`;
      this.#points.publish(tx, point_id);
      return true;
    });
  }
}
