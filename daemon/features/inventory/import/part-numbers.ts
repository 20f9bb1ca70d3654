import { fold } from '../sheets/fold.js';
import { type Cell, cellText } from '../sheets/types.js';
import type { CatalogItem } from './types.js';

/** What a spreadsheet takes for a number when it is typed or opened: `00123`, `12.10`, `5E3`. */
const NUMERIC = /^\+?\d+(\.\d+)?(e[+-]?\d+)?$/;
/** How a spreadsheet then writes it: `123`, `123.0`, `12.1`, `1,234`. Never with leading zeros. */
const WRITTEN_BY_SPREADSHEET = /^(0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+)(\.0+|\.\d*[1-9])?$/;
const SCIENTIFIC = /^(\d(?:[.,]\d+)?)e\+(\d+)$/;
/** Spreadsheets keep 15 digits of a number, and shorten it to `4.00638E+12` from 12 digits on. */
const KEPT_DIGITS = 15;
const SHORTENED_FROM = 1e11;

export function addTo<Key, Value>(index: Map<Key, Value[]>, key: Key, value: Value): void {
  if (index.get(key)?.push(value) === undefined) index.set(key, [value]);
}

/** Whether the cell shows a long number whose last digits are gone. */
export function hasLostDigits(cell: Cell): boolean {
  if (typeof cell !== 'string') return !cell.isDate && cell.value >= 10 ** KEPT_DIGITS;
  return Number(SCIENTIFIC.exec(fold(cell))?.[2]) >= Math.log10(SHORTENED_FROM);
}

/** Finds items by part number, also after a spreadsheet has made a number of it. */
export class PartNumberIndex {
  readonly #byText = new Map<string, CatalogItem[]>();
  readonly #byValue = new Map<number, CatalogItem[]>();
  /** Long numbers by their rounded form, for each count of digits that the file uses. */
  readonly #byRounded = new Map<number, Map<string, CatalogItem[]>>();

  add(item: CatalogItem): void {
    const key = fold(item[2]);
    if (key === '') return;
    addTo(this.#byText, key, item);
    if (!NUMERIC.test(key)) return;
    // Excel cuts the digits past the fifteenth; others round them.
    const cut = key.replace(
      /^(0*[1-9]\d{14})(\d+)$/,
      (_, kept: string, rest: string) => kept + '0'.repeat(rest.length),
    );
    for (const value of new Set([Number(key), Number(cut), Number(Number(key).toPrecision(KEPT_DIGITS))])) {
      addTo(this.#byValue, value, item);
    }
  }

  find(cell: Cell): readonly CatalogItem[] {
    const key = fold(cellText(cell));
    const exact = this.#byText.get(key);
    if (typeof cell !== 'string' && cell.isDate) return exact ?? [];
    // A number cell has lost its zeros for sure, so `123` fits `00123` no less than it fits `123`.
    if (typeof cell !== 'string') {
      return (
        (key.startsWith('0') || key !== String(cell.value) ? exact : undefined) ??
        this.#byValue.get(cell.value) ??
        exact ??
        []
      );
    }
    if (exact !== undefined) return exact;
    if (WRITTEN_BY_SPREADSHEET.test(key)) {
      // Long runs of digits that differ only past the precision of a number are different parts.
      if (/^\d{15}\d*[1-9]\d*$/.test(key)) return [];
      return this.#byValue.get(Number(key.replaceAll(',', ''))) ?? [];
    }
    const mantissa = SCIENTIFIC.exec(key)?.[1];
    if (mantissa === undefined) return [];
    const value = Number(key.replace(',', '.'));
    if (value < SHORTENED_FROM) return this.#byValue.get(value) ?? [];
    // `4E+12` stands for 4.00000E+12, whose zeros were dropped.
    const decimals = mantissa.length < 4 ? 5 : Math.min(mantissa.length - 2, KEPT_DIGITS - 1);
    return this.#rounded(decimals).get(value.toExponential(decimals)) ?? [];
  }

  #rounded(decimals: number): Map<string, CatalogItem[]> {
    let index = this.#byRounded.get(decimals);
    if (index !== undefined) return index;
    this.#byRounded.set(decimals, (index = new Map<string, CatalogItem[]>()));
    for (const [key, items] of this.#byText) {
      if (!NUMERIC.test(key) || Number(key) < SHORTENED_FROM) continue;
      for (const item of items) addTo(index, Number(key).toExponential(decimals), item);
    }
    return index;
  }
}
