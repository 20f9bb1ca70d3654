import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import {
  MAX_KEPT_TEXT,
  MAX_LABEL_LENGTH,
  MAX_NOTES_LENGTH,
  MAX_ROWS,
} from '../../../common/inventory-limits.js';
import { tidy } from '../sheets/fold.js';
import { type Cell, cellText, type Row } from '../sheets/types.js';
import { tooManyRows, tooMuchText } from '../sheets/refusals.js';
import type { Columns } from './columns.js';
import type { Table } from './find-table.js';
import { MergedCells } from './merged-cells.js';
import { refuseRivals } from './quantity-column.js';

/** The fields that a merged cell holds for each of its rows. A merged quantity counts once. */
const SHARED_FIELDS = {
  name: 'name',
  partNumber: 'part_number',
  barcode: 'barcode',
  brand: 'brand',
  type: 'type',
  notes: 'notes',
  price: 'price',
  minimum: 'minimum',
} as const;

type SharedField = keyof typeof SHARED_FIELDS;

/** A row of the table, cut down to the columns that mean something. A blank cell is `''`. */
export interface Line extends Record<SharedField | 'quantity' | 'itemId', Cell> {
  readonly row: number;
  /** The name is a description or that of a group of rows, so a part number overrules it. */
  isNameLoose: boolean;
  /** The part number is a model's, which other items may have too. */
  readonly isNumberShared: boolean;
}

export function readLines({ sheet, header }: Table, columns: Columns): Line[] {
  const lines: Line[] = [];
  let keptText = 0;
  const keep = (cell: Cell): Cell => {
    keptText += cellText(cell).length;
    if (keptText > MAX_KEPT_TEXT) throw tooMuchText();
    return cell;
  };

  const visit = (row: Row): boolean => {
    if (row.number <= header.lastRow) return true;
    if (lines.length >= MAX_ROWS) throw tooManyRows(MAX_ROWS);
    if (sheet.separator === ',')
      refuseSplitQuantity(
        row,
        Math.max(header.row.cells.length, header.columns.length),
        columns.quantity.index,
      );
    refuseRivals(row, header, columns.quantity);
    const take = (column: { readonly index: number } | undefined, limit = MAX_LABEL_LENGTH): Cell => {
      const cell = column === undefined ? '' : (row.cells[column.index] ?? '');
      // One character past the limit is enough to see that a text is too long.
      return keep(
        typeof cell !== 'string' || cell === '' ? cell : tidy(cell.slice(0, 4 * limit)).slice(0, limit + 1),
      );
    };
    lines.push({
      row: row.number,
      name: take(columns.name),
      partNumber: take(columns.part_number),
      barcode: take(columns.barcode),
      quantity: take(columns.quantity),
      itemId: take(columns.item_id),
      brand: take(columns.brand),
      type: take(columns.type),
      notes: take(columns.notes, MAX_NOTES_LENGTH),
      price: take(columns.price),
      minimum: take(columns.minimum),
      isNameLoose: columns.name?.meaning === 'description',
      isNumberShared: columns.part_number?.meaning === 'model',
    });
    return true;
  };

  const keys = (Object.keys(SHARED_FIELDS) as SharedField[]).map(
    (key) => [columns[SHARED_FIELDS[key]]?.index ?? -1, key] as const,
  );
  const merged = new MergedCells<SharedField, Line>(lines, new Map(keys));
  sheet.read(visit, merged.add);
  merged.fill((line, key) => {
    keep(line[key]);
    line.isNameLoose ||= key === 'name';
  });
  if (columns.name?.meaning === 'product') lines.forEach(splitProduct);
  return lines;
}

/** Odoo writes a product as `[FAN-120] Cooling fan`. */
function splitProduct(line: Line): void {
  const [, code, name] = /^\[([^\]]+)\] (.+)$/s.exec(cellText(line.name)) ?? [];
  if (code === undefined || name === undefined) return;
  line.name = name;
  if (line.partNumber === '') line.partNumber = code;
}

/** `Fan,1,200` under two headers is 1,200 fans without quotes, or one fan and a stray cell. */
function refuseSplitQuantity({ number, cells }: Row, width: number, quantity: number): void {
  if (cells.length <= width) return;
  const joined = `${cellText(cells[quantity]).trim()},${cellText(cells[quantity + 1])}`;
  if (!/^[1-9]\d{0,2},\d{3}(\.\d+)?$/.test(joined)) return;
  throw new Refusal(
    'invalid',
    phrase`Row ${number} has more cells than the header, so ${quote(joined)} can be one number or two; put it in quotes`,
  );
}
