import { fold } from '../sheets/fold.js';
import { cellText } from '../sheets/types.js';
import { partNumberOf } from './catalog.js';
import { headerMeaning } from './header-meaning.js';
import type { Line } from './lines.js';

const TOTAL =
  '(?:(?:grand |sub[ -]?)?total[se]?|sum|summe|gesamt(?:summe)?|zwischensumme|suma|somma|итого|всего|[合总總小][计計]|합계|총계|소계)';
const ONLY_TOTAL = new RegExp(`^${TOTAL}(?: (?:items|parts|qty|quantity|stock|units|count|general))? ?:?$`);
const WITH_TOTAL = new RegExp(`^${TOTAL}[ :]| ${TOTAL}:?$`);
const UNIT =
  /^(?:[([]\D*[)\]]|(?:pcs?|pieces?|ea|each|units?|count|number|no|stk|stück|uds|pz|шт|个|個|件|개)\.?|[-#=]+)$/;

/** Recognizes the rows that dress a table and hold no stock: units, totals, comments, a repeated header. */
export class NonDataRows {
  readonly #quantityTitle: string;
  readonly #total = { sum: 0, rows: 0 };
  #subtotal = { sum: 0, rows: 0 };

  constructor(quantityTitle: string) {
    this.#quantityTitle = fold(quantityTitle);
  }

  /** Call for each row that is stock, in order. */
  count(quantity: number): void {
    for (const tally of [this.#total, this.#subtotal]) {
      tally.sum += quantity;
      tally.rows += 1;
    }
  }

  /** Only for rows that match no item, since an item may well be called "Total". */
  includes(line: Line, quantity: number | undefined): boolean {
    const labels = [line.name, partNumberOf(line)]
      .map((cell) => fold(cellText(cell)))
      .filter((text) => /[^-=]/.test(text));
    const [label, secondLabel] = labels;
    if (
      line.quantity === '' &&
      (label === undefined || (/^(# |\/\/|```)/.test(label) && secondLabel === undefined))
    )
      return true;
    if (quantity === undefined && line.quantity !== '') {
      const text = fold(cellText(line.quantity));
      const isUnits = UNIT.test(text) || (label === undefined && !/\d/.test(text));
      const isHeader = text === this.#quantityTitle || headerMeaning(text).isSpecQuantity;
      if (isHeader || (isUnits && this.#total.rows === 0)) return true;
    }
    if (secondLabel !== undefined) return false;
    // With no label, a row that repeats a single quantity is as likely a second bin of the item above.
    const leastRows = label === undefined ? 2 : 1;
    const addsUp = [this.#total, this.#subtotal].some(
      ({ sum, rows }) => sum === quantity && rows >= leastRows,
    );
    // An exported item has an id. A totals row has one only if that column was summed along with the rest.
    if (line.itemId !== '' && quantity !== undefined && !addsUp) return false;
    const isTotal =
      label === undefined ? addsUp : ONLY_TOTAL.test(label) || (addsUp && WITH_TOTAL.test(label));
    if (isTotal) this.#subtotal = { sum: 0, rows: 0 };
    return isTotal;
  }
}
