import assert from 'node:assert/strict';
import { Catalog } from '../../../dist/features/inventory/import/catalog.js';
import { chooseColumns } from '../../../dist/features/inventory/import/columns.js';
import { findTextTable } from '../../../dist/features/inventory/import/find-table.js';
import { csvReadings } from '../../../dist/features/inventory/sheets/csv.js';

const catalog = new Catalog([[1, 'Fan', 'F-1', null]]);

export const LARGEST = 64 * 1024;
export const SEEDS = [
  'Stock, March\nItem,Description,P/N,Qty (pcs),Qty (on order),Min. QTY\n1,Fan,F-1,12,500,2\n',
  'Name;Quantity;;Bin;Bin\n;Minimum;On hand\nFan;2;12;A;B\n',
  'HB.name\tHB.quantity\tHB.model_number\tnone\t@B\nFan\t1\tF-1\n',
];

export function check(text) {
  let table, chosen;
  try {
    table = findTextTable(csvReadings(text), {});
    chosen = chooseColumns(table, catalog, { createMissing: true });
  } catch (error) {
    if (error.name !== 'Refusal') throw error;
    return false;
  }
  const used = Object.entries(chosen.columns).filter(([, choice]) => choice !== undefined);
  assert.equal(new Set(used.map(([, { index }]) => index)).size, used.length, 'a column serves one field');
  for (const [field, { index }] of used)
    assert.deepEqual(table.header.find(chosen.report.columns[field]), [index], 'its label finds it again');
  return true;
}
