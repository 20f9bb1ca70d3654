import { phrase, quote } from '../../../common/phrase.js';
import { MAX_QUANTITY } from '../../../common/inventory-limits.js';
import { cellText } from '../sheets/types.js';
import type { ItemFields } from '../types.js';
import { type Catalog, type Mismatch, partNumberOf } from './catalog.js';
import type { NonDataRows } from './non-data-rows.js';
import type { Line } from './lines.js';
import { describeNewItem, NewItemKeys } from './new-items.js';
import { type QuantityReader, rowRefusal } from './quantities.js';
import type { CatalogItem, ImportOptions, UnmatchedRow } from './types.js';

/** What the file says of one item. The quantity is null while only blank cells were seen. */
export interface Count<Item> {
  readonly row: number;
  readonly item: Item;
  quantity: number | null;
}

export interface Matches {
  readonly known: Map<number, Count<CatalogItem>>;
  readonly created: Map<string, Count<ItemFields>>;
  readonly unmatched: UnmatchedRow[];
}

const BLANK: Mismatch = {
  code: 'blank_quantity',
  reason: phrase`The quantity is blank, so nothing was changed`,
};

export function matchLines(
  lines: readonly Line[],
  catalog: Catalog,
  quantities: QuantityReader,
  nonDataRows: NonDataRows,
  options: ImportOptions,
): Matches {
  const matches: Matches = { known: new Map(), created: new Map(), unmatched: [] };
  const newItemKeys = new NewItemKeys();

  for (const line of lines) {
    const match = catalog.match(line);
    if (!('item' in match)) {
      const reading = quantities.tryRead(line.quantity);
      if (nonDataRows.includes(line, typeof reading === 'number' ? reading : undefined)) continue;
    }
    const quantity = quantities.read(line.quantity, line.row);
    if (quantity !== null) nonDataRows.count(quantity);

    const record = <Key, Item>(counts: Map<Key, Count<Item>>, key: Key, item: Item): void => {
      const earlier = counts.get(key);
      if (earlier === undefined) counts.set(key, { row: line.row, item, quantity });
      else earlier.quantity = addUp(earlier, line, quantity, options);
    };
    let mismatch: Mismatch | undefined;
    if ('item' in match) {
      record(matches.known, match.item[0], match.item);
      if (quantity === null) mismatch = BLANK;
    } else if (!options.createMissing || match.code !== 'unknown') mismatch = match;
    else if (quantity === null) mismatch = BLANK;
    else record(matches.created, newItemKeys.keyOf(line), describeNewItem(line, quantities.usualMark));

    if (mismatch === undefined) continue;
    const values = { name: cellText(line.name), part_number: cellText(partNumberOf(line)), quantity };
    matches.unmatched.push({ row: line.row, values, ...mismatch });
  }
  return matches;
}

function addUp(
  earlier: Count<unknown>,
  line: Line,
  quantity: number | null,
  options: ImportOptions,
): number | null {
  const label = quote(cellText(line.name) || cellText(partNumberOf(line)));
  if (!options.sumDuplicates) {
    throw rowRefusal(
      line.row,
      phrase`${label} is a duplicate of row ${earlier.row}; remove one, or add them up with ?duplicates=sum`,
    );
  }
  if (quantity === null) return earlier.quantity;
  const sum = (earlier.quantity ?? 0) + quantity;
  if (sum > MAX_QUANTITY)
    throw rowRefusal(line.row, phrase`the rows of ${label} add up to more than ${MAX_QUANTITY}`);
  return sum;
}
