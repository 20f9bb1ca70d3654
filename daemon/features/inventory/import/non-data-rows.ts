import { fold } from '../sheets/fold.js';
import { cellText } from '../sheets/types.js';
import { partNumberOf } from './catalog.js';
import { isQuantityHeader } from './header.js';
import type { Line } from './lines.js';

const TOTAL =
  '(?:(?:grand |sub[ -]?)?total[se]?|sum|summe|gesamt(?:summe)?|zwischensumme|suma|somma|итого|всего|[合总總小][计計]|합계|총계|소계)';
const ONLY_TOTAL = new RegExp(`^${TOTAL}(?: (?:items|parts|qty|quantity|stock|units|count|general))? ?:?$`);
const WITH_TOTAL = new RegExp(`^${TOTAL}[ :]| ${TOTAL}:?$`);
const UNIT =
  /^(?:[([]\D*[)\]]|(?:pcs?|pieces?|ea|each|units?|count|number|no|stk|stück|uds|pz|шт|个|個|件|개)\.?|[-#=]+)$/;

/** Recognizes the rows that dress a table and hold no stock: units, totals, comments, a repeated header. */
export class NonDataRows {
  #hasSeenStock = false;
  #total = 0;
  #subtotal = 0;

  /** Call for each row that is stock, in order. */
  count(quantity: number): void {
    this.#hasSeenStock = true;
    this.#total += quantity;
    this.#subtotal += quantity;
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
      if (isQuantityHeader(line.quantity) || (isUnits && !this.#hasSeenStock)) return true;
    }
    if (secondLabel !== undefined) return false;
    const addsUp = this.#hasSeenStock && (quantity === this.#total || quantity === this.#subtotal);
    // An exported item has an id. A totals row has one only if that column was summed along with the rest.
    if (line.itemId !== '' && quantity !== undefined && !addsUp) return false;
    const isTotal =
      label === undefined ? addsUp : ONLY_TOTAL.test(label) || (addsUp && WITH_TOTAL.test(label));
    if (isTotal) this.#subtotal = 0;
    return isTotal;
  }
}
