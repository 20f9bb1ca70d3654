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
import type { Table } from './find-table.js';
import { type Columns, type Field, readHeader } from './header.js';

/** A row of the table, cut down to the columns that mean something. A blank cell is `''`. */
export type Line = { readonly row: number } & Readonly<Record<Field, Cell>>;

/** `withDetails` keeps the columns that only new items need. */
export function readLines({ sheet, header }: Table, withDetails: boolean): Line[] {
  const columns = readHeader(header);
  const lines: Line[] = [];
  let [rows, keptText] = [0, 0];

  sheet.read((row) => {
    if (row.number <= header.number) return true;
    if (++rows > MAX_ROWS) throw tooManyRows(MAX_ROWS);
    if (sheet.separator === ',') refuseSplitQuantity(row, header, columns);
    const take = (field: Field, limit = MAX_LABEL_LENGTH): Cell => {
      const cell = row.cells[columns[field] ?? -1] ?? '';
      if (typeof cell !== 'string' || cell === '') return cell;
      // One character past the limit is enough to see that a text is too long.
      const text = tidy(cell.slice(0, 4 * limit)).slice(0, limit + 1);
      keptText += text.length;
      return text;
    };
    lines.push({
      row: row.number,
      name: take('name'),
      partNumber: take('partNumber'),
      barcode: take('barcode'),
      quantity: take('quantity'),
      itemId: take('itemId'),
      brand: withDetails ? take('brand') : '',
      type: withDetails ? take('type') : '',
      notes: withDetails ? take('notes', MAX_NOTES_LENGTH) : '',
      price: withDetails ? take('price') : '',
      minimum: withDetails ? take('minimum') : '',
    });
    if (keptText > MAX_KEPT_TEXT) throw tooMuchText();
    return true;
  });
  return lines;
}

/** `Fan,1,200` under two headers is 1,200 fans without quotes, or one fan and a stray cell. */
function refuseSplitQuantity({ number, cells }: Row, header: Row, { quantity = 0 }: Columns): void {
  if (cells.length <= header.cells.length) return;
  const joined = `${cellText(cells[quantity]).trim()},${cellText(cells[quantity + 1])}`;
  if (!/^[1-9]\d{0,2},\d{3}(\.\d+)?$/.test(joined)) return;
  throw new Refusal(
    'invalid',
    phrase`Row ${number} has more cells than the header, so ${quote(joined)} can be one number or two; put it in quotes`,
  );
}
