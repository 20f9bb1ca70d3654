import { planImport } from '../../dist/features/inventory/import/plan.js';
import { parsePage } from '../../dist/features/inventory/pages.js';

/** Plans an import against `items`, each a name or `[name, part number]`. Their ids count from 1. */
export async function plan(file, items, options = {}) {
  const catalog = items.map((item, index) => {
    const [name, partNumber = ''] = [item].flat();
    return [index + 1, name, partNumber, null];
  });
  const { counts, unmatched, newItems, reading } = await planImport(Buffer.from(file), catalog, options);
  return {
    counts: Object.fromEntries(counts.flatMap(parsePage).map((count) => [count.item_id, count.quantity])),
    unmatched: unmatched.flatMap(parsePage).map(({ row, code }) => `${row} ${code}`),
    created: newItems.flatMap(parsePage),
    reading,
  };
}

/** Asserts that the file sets exactly these quantities, by item id, and reports exactly these rows. */
export async function gives(t, label, planning, counts, unmatched = []) {
  const result = await planning;
  t.strictSame({ counts: result.counts, unmatched: result.unmatched }, { counts, unmatched }, label);
}
