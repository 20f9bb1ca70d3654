import { Readable } from 'node:stream';
import type { ISql } from 'postgres';
import type { Alerts } from '../alerts/types.js';
import type { Store } from '../../platform/store/store.js';
import { readExportRows } from './export/table.js';
import { type HistoryFilter, type HistoryPage, readHistory } from './history.js';
import { Importer } from './import/importer.js';
import { Items } from './items.js';
import { InventoryWriter } from './inventory-writer.js';
import { Points } from './points.js';

/** The stock of spare parts. */
export class Inventory {
  readonly items: Items;
  readonly points: Points;
  readonly importer: Importer;
  readonly #sql: ISql;

  constructor(store: Store, alerts: Alerts) {
    const writer = new InventoryWriter(store, alerts);
    this.#sql = store.sql;
    this.items = new Items(store.sql, writer);
    this.points = new Points(store.sql, writer);
    this.importer = new Importer(store.sql, writer, this.points);
  }

  history(filter: HistoryFilter): Promise<HistoryPage> {
    return readHistory(this.#sql, filter);
  }

  async export(pointId: number, format: 'csv' | 'xlsx'): Promise<Readable> {
    const write =
      format === 'csv'
        ? (await import('./export/csv.js')).writeCsv
        : (await import('./export/xlsx.js')).writeXlsx;
    return Readable.from(write(await readExportRows(this.#sql, pointId)), { objectMode: false });
  }
}
