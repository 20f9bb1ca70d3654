import { Refusal } from '../../../common/errors.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { MAX_QUANTITY } from '../../../common/inventory-limits.js';
import { type Cell, cellText } from '../sheets/types.js';
import { provenDecimalMark, readNumber } from './numbers.js';
import type { DecimalMark } from './types.js';

/** Reads the quantity column of one file, whose cells are evidence for each other. */
export class QuantityReader {
  /** The decimal mark for other columns, such as prices, where the caller or the separator tells it. */
  readonly usualMark: DecimalMark | undefined;
  readonly #asked: DecimalMark | undefined;
  readonly #proven: DecimalMark | 'both' | undefined;
  readonly #commasGroup: boolean;

  constructor(column: readonly Cell[], separator: string | undefined, asked?: DecimalMark) {
    this.usualMark = asked ?? (separator === ',' ? 'point' : undefined);
    this.#asked = asked;
    this.#proven = provenDecimalMark(column);
    // Where decimals are written with a comma, files use semicolons, and a column with three decimals
    // has them in every cell. So `1,000` is a thousand in a comma file, or next to `1,200` or a bare `5`.
    const bareNumber = (cell: Cell): boolean => /^\d{1,3}$/.test(cellText(cell));
    const groupedNumber = (cell: Cell): boolean => /^[1-9]\d{0,2},(?!000)\d{3}$/.test(cellText(cell));
    this.#commasGroup =
      separator === ',' || column.some(groupedNumber) || (separator !== ';' && column.some(bareNumber));
  }

  /** A whole quantity, or why the cell is none. */
  tryRead(cell: Cell): number | Phrase {
    const { point, comma } = readNumber(cell);
    const shown = (): string => quote(cellText(cell));
    let value = this.#asked === undefined ? (point ?? comma) : { point, comma }[this.#asked];
    if (value === undefined) {
      return cellText(cell).startsWith('=')
        ? phrase`the quantity ${shown()} is a formula with no saved value`
        : phrase`the quantity ${shown()} is not a number`;
    }
    if (value < 0) return phrase`the quantity ${shown()} is negative`;
    if (this.#asked === undefined && point !== undefined && comma !== undefined && point !== comma) {
      const mark = this.#proven ?? (this.#commasGroup && point > comma ? 'point' : 'both');
      if (mark === 'both') {
        return phrase`the quantity ${shown()} can be read in two ways, as ${point} or ${comma}; write it plainly, or add ?decimal=point or ?decimal=comma`;
      }
      value = { point, comma }[mark];
    }
    if (value > MAX_QUANTITY) return phrase`the quantity ${shown()} is more than ${MAX_QUANTITY}`;
    return Number.isInteger(value)
      ? value
      : phrase`the quantity ${shown()} is fractional, not a whole number`;
  }

  /** Null for a blank cell. */
  read(cell: Cell, row: number): number | null {
    if (cell === '') return null;
    const quantity = this.tryRead(cell);
    if (typeof quantity !== 'number') throw rowRefusal(row, quantity);
    return quantity;
  }
}

export function rowRefusal(row: number, cause: Phrase): Refusal {
  return new Refusal('invalid', phrase`Row ${row}: ${cause}`, { extra: { row } });
}
