import type { Cell } from './types.js';
import { readSmallXml } from './xml.js';

/** What a cell's style does to its number: shows it as a date, or pads it with zeros to this many digits. */
export type NumberFormat = 'date' | number;

const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
] as const;

/** By the index that cells give in their `s` attribute. */
export function readNumberFormats(part: Iterable<Uint8Array>): NumberFormat[] {
  const custom = new Map<number, NumberFormat>();
  const formats: NumberFormat[] = [];
  let section = '';
  readSmallXml(part, {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId);
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      else if (name === 'numFmt' && section === 'numFmts') custom.set(id, classify(formatCode));
      else if (name === 'xf' && section === 'cellXfs') {
        const isDate = BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last);
        formats.push(custom.get(id) ?? (isDate ? 'date' : 0));
      }
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return formats;
}

function classify(code: string): NumberFormat {
  if (/^0{1,40}$/.test(code)) return code.length;
  const placeholders = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|Standard/gi, '');
  return /[dmyhs]/i.test(placeholders) && !/#|(?<![.0])0/.test(placeholders) ? 'date' : 0;
}

/** A date becomes text, so that its serial number can never pass for a quantity. */
export function numberCell(stored: string, format: NumberFormat, isFrom1904: boolean): Cell {
  const exact = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(exact)) return stored;
  if (format === 'date') {
    const epoch = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
    const date = new Date(epoch + exact * 86_400_000);
    return Number.isNaN(date.getTime()) ? '#DATE' : date.toISOString().slice(0, 10);
  }
  // Spreadsheets show 15 digits, which hides the rounding noise of formulas: 2.9999999999999996 is 3.
  const value = Number.isInteger(exact) ? exact : Number(exact.toPrecision(15));
  return {
    value,
    text: Number.isInteger(value) && value >= 0 ? String(value).padStart(format, '0') : String(value),
  };
}
