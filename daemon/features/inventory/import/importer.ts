import type { ISql } from 'postgres';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { InventoryWriter } from '../inventory-writer.js';
import {
  MAX_CATALOG_BYTES,
  MAX_CATALOG_ITEMS,
  MAX_PENDING_IMPORTS,
} from '../../../common/inventory-limits.js';
import type { Pages } from '../pages.js';
import type { Points } from '../points.js';
import { readPages } from '../queries.js';
import { Queue } from '../queue.js';
import { applyPlan } from './apply.js';
import { Planner } from './planner.js';
import type { ImportOptions, ImportPlan, Upload } from './types.js';

/** Imports one file at a time, which bounds the memory that imports take. */
export class Importer {
  readonly #sql: ISql;
  readonly #writer: InventoryWriter;
  readonly #points: Points;
  readonly #queue = new Queue();
  #pending = 0;

  constructor(sql: ISql, writer: InventoryWriter, points: Points) {
    this.#sql = sql;
    this.#writer = writer;
    this.#points = points;
  }

  /** `receive` is not called for a point that does not exist; the result is then undefined. */
  async run(
    pointId: number,
    receive: () => Promise<Upload>,
    options: ImportOptions,
    username: string,
  ): Promise<ImportPlan | undefined> {
    if (this.#pending >= MAX_PENDING_IMPORTS) {
      throw new Refusal(
        'tooMany',
        phrase`${MAX_PENDING_IMPORTS} imports are under way; try again when one has finished`,
      );
    }
    this.#pending += 1;
    try {
      if ((await this.#points.nameOf(pointId)) === undefined) return undefined;
      const upload = await receive();
      return await this.#queue.run(async () => {
        const planner = new Planner(upload, options);
        return this.#planAndApply(pointId, planner, options, username).finally(() => planner.close());
      });
    } finally {
      this.#pending -= 1;
    }
  }

  async #planAndApply(
    pointId: number,
    planner: Planner,
    options: ImportOptions,
    username: string,
  ): Promise<ImportPlan | undefined> {
    // Planned before the inventory is locked, so that a slow or bad file holds up nobody.
    const plannedFor = await catalogChecksum(this.#sql);
    const draft = await planner.plan(await readCatalog(this.#sql, pointId));
    if (options.dryRun) return draft;

    return this.#writer.write(async (tx) => {
      if ((await this.#points.nameOf(pointId, tx.sql)) === undefined) return undefined;
      const isCurrent = (await catalogChecksum(tx.sql)) === plannedFor;
      const plan = isCurrent ? draft : await planner.plan(await readCatalog(tx.sql, pointId));
      const changed = await applyPlan(tx, this.#writer, pointId, plan, username);
      if (changed > 0) this.#points.publish(tx, pointId);
      return plan;
    });
  }
}

/** Changes when an item is made, deleted, renamed or renumbered. Refuses a catalog too large to match against. */
async function catalogChecksum(sql: ISql): Promise<string | null> {
  const [{ checksum, count, bytes }] = await sql<
    [{ checksum: string | null; count: number; bytes: number | null }]
  >`
    select sum(hashtextextended(name || chr(1) || part_number, id))::text as checksum, count(*),
      sum(octet_length(name) + octet_length(part_number)) as bytes
    from inventory_items`;
  if (count <= MAX_CATALOG_ITEMS && (bytes ?? 0) <= MAX_CATALOG_BYTES) return checksum;
  throw new Refusal(
    'tooLarge',
    phrase`An import can match against ${MAX_CATALOG_ITEMS} items with ${MAX_CATALOG_BYTES / 2 ** 20} MiB of names at most`,
  );
}

function readCatalog(sql: ISql, pointId: number): Promise<Pages> {
  return readPages(
    sql,
    sql`select json_agg(json_build_array(id, name, part_number, quantity))
        from inventory_items left join inventory_stock on item_id = id and point_id = ${pointId}
        group by id / 2000 order by min(id)`,
  );
}
