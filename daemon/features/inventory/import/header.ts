import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { MAX_HEADER_WIDTH } from '../../../common/inventory-limits.js';
import { fold } from '../sheets/fold.js';
import { type Cell, cellText, type Row } from '../sheets/types.js';

/** Each field's headers, without spaces and punctuation. An earlier group wins over a later one. */
const HEADERS = {
  quantity: [['quantity', 'qty']],
  name: [['name'], ['itemname'], ['item']],
  partNumber: [['partnumber', 'partno']],
  barcode: [['barcode']],
  itemId: [['itemid']],
  brand: [['brand']],
  type: [['type']],
  notes: [['notes']],
  price: [['price']],
  minimum: [['minonhandqty']],
} as const satisfies Record<string, string[][]>;

export type Field = keyof typeof HEADERS;
export type Columns = Partial<Record<Field, number>>;

const DECIDING_FIELDS: readonly Field[] = ['quantity', 'name', 'partNumber', 'barcode'];

/** `Part Number`, `part_number` and `Part #` are one header; so are `Qty.` and `Qty (pcs)`. */
function headerKey(cell: Cell | undefined): string {
  const text = cellText(cell);
  if (text.length > 100) return '';
  return fold(text)
    .replace(/\(.*\)$|\[.*\]$/, '')
    .replace(/(?<=\w) ?#/, 'no')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function isQuantityHeader(cell: Cell | undefined): boolean {
  return HEADERS.quantity[0].some((header) => header === headerKey(cell));
}

/** The columns that this row would name, if it were the header. */
export function findColumns(row: Row): Partial<Record<Field, number[]>> {
  const keys = row.cells.slice(0, MAX_HEADER_WIDTH).map(headerKey);
  const found: Partial<Record<Field, number[]>> = {};
  for (const [field, groups] of Object.entries(HEADERS) as [Field, readonly (readonly string[])[]][]) {
    const columns = groups
      .map((group) => keys.flatMap((key, column) => (group.includes(key) ? [column] : [])))
      .find((candidates) => candidates.length > 0);
    // A plain `Qty` wins over `Qty (on order)`.
    const plain = columns?.filter((column) => !/[([（]/.test(cellText(row.cells[column])));
    if (columns !== undefined) found[field] = plain?.length ? plain : columns;
  }
  return found;
}

export function namesItems(found: Partial<Record<Field, unknown>>): boolean {
  return (found.name ?? found.partNumber ?? found.barcode) !== undefined;
}

export function readHeader(row: Row): Columns {
  const columns: Columns = {};
  for (const [field, [first, second]] of Object.entries(findColumns(row)) as [Field, number[]][]) {
    if (second !== undefined && DECIDING_FIELDS.includes(field)) {
      const [one = '', other = ''] = [first ?? 0, second].map((column) => quote(cellText(row.cells[column])));
      throw new Refusal(
        'invalid',
        phrase`Row ${row.number}: the columns ${one} and ${other} mean the same; rename or remove one`,
      );
    }
    columns[field] = first;
  }
  return columns;
}
