import { phrase } from '../../../common/phrase.js';
import {
  MAX_LABEL_LENGTH,
  MAX_NOTES_LENGTH,
  MAX_PRICE,
  MAX_QUANTITY,
} from '../../../common/inventory-limits.js';
import { fold } from '../sheets/fold.js';
import { type Cell, cellText } from '../sheets/types.js';
import type { ItemFields } from '../types.js';
import { partNumberOf } from './catalog.js';
import type { Line } from './lines.js';
import { readNumber } from './numbers.js';
import { addTo, hasLostDigits } from './part-numbers.js';
import { rowRefusal } from './quantities.js';
import type { DecimalMark } from './types.js';

const DAY_AND_MONTH = /^\d\d?-(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)$/;
const FORMULA_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/;

/** The item that a row describes. A price or minimum that is no plain number is kept in the notes. */
export function describeNewItem(line: Line, decimal?: DecimalMark): ItemFields {
  // In an export, which has ids, even `n/a` is what the item holds.
  const partNumber = partNumberOf(line) || (line.itemId === '' ? '' : line.partNumber);
  if (hasLostDigits(partNumber)) {
    throw rowRefusal(
      line.row,
      phrase`the spreadsheet has rounded the part number to ${cellText(partNumber)}; format the column as text and enter it again`,
    );
  }
  if (line.itemId === '') for (const cell of [line.name, partNumber]) refuseMangled(cell, line.row);
  const amount =
    typeof line.price === 'string' ? line.price.replace(/^\p{Sc}|\p{Sc}$/u, '').trim() : line.price;
  const price = plainNumber(amount, MAX_PRICE, decimal);
  const minimum = plainNumber(line.minimum, MAX_QUANTITY);
  const wholeMinimum = Number.isInteger(minimum) ? minimum : null;
  const notes = [
    cellText(line.notes),
    price === null && line.price !== '' ? `price: ${cellText(line.price)}` : '',
    wholeMinimum === null && line.minimum !== '' ? `min_on_hand_qty: ${cellText(line.minimum)}` : '',
  ];
  const text = (cell: Cell, limit = MAX_LABEL_LENGTH): string => storable(cellText(cell), limit, line.row);
  return {
    name: text(line.name === '' ? partNumber : line.name),
    part_number: text(partNumber),
    brand: text(line.brand),
    type: text(line.type),
    notes: text(notes.filter((note) => note !== '').join('\n'), MAX_NOTES_LENGTH),
    price,
    min_on_hand_qty: wholeMinimum ?? 0,
  };
}

/** What a spreadsheet makes of a typed `10-12`, or shows for a formula that failed. */
function refuseMangled(cell: Cell, row: number): void {
  const text = cellText(cell);
  if (typeof cell === 'string' ? DAY_AND_MONTH.test(cell) : cell.isDate) {
    throw rowRefusal(
      row,
      phrase`the spreadsheet has turned a name or part number into the date ${text}; format the column as text and enter it again`,
    );
  }
  if (FORMULA_ERROR.test(text))
    throw rowRefusal(row, phrase`a name or part number is the formula error ${text}`);
}

/** Gives one key to rows that would match the same item once it exists. */
export class NewItemKeys {
  readonly #byPartNumber = new Map<string, string>();
  readonly #byName = new Map<string, string[]>();

  keyOf(line: Line): string {
    const [name, partNumber] = [fold(cellText(line.name)), fold(cellText(partNumberOf(line)))];
    // The export of another server tells twins apart by their ids.
    if (line.itemId !== '') return `${name}\n${partNumber}\n${cellText(line.itemId)}`;
    const unnumbered = `${name}\n`;
    const namesakes = this.#byName.get(name) ?? [];
    const onlyNamesake = namesakes.length === 1 ? namesakes[0] : undefined;
    const number = line.isNumberShared && !line.isNameLoose ? unnumbered + partNumber : partNumber;
    const earlier =
      partNumber === '' || onlyNamesake === unnumbered ? onlyNamesake : this.#byPartNumber.get(number);
    if (earlier !== undefined) return earlier;
    const key = unnumbered + partNumber;
    if (name !== '') addTo(this.#byName, name, key);
    if (partNumber !== '') this.#byPartNumber.set(number, key);
    return key;
  }
}

function plainNumber(cell: Cell, limit: number, decimal?: DecimalMark): number | null {
  const readings = readNumber(cell);
  const { point = readings.comma, comma = readings.point } = readings;
  const value = point === comma ? point : decimal && readings[decimal];
  return value === undefined || value < 0 || value > limit ? null : value;
}

function storable(text: string, limit: number, row: number): string {
  if (text.length > limit) throw rowRefusal(row, phrase`a text is longer than ${limit} characters`);
  if (text.includes('\ufffd')) {
    throw rowRefusal(
      row,
      phrase`a character cannot be read; save the file as UTF-8, or name its encoding with ?encoding=`,
    );
  }
  return text;
}
