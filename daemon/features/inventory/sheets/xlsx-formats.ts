import type { Cell } from './types.js';
import { readSmallXml } from './xml.js';

/**
 * What a cell's style does to its number. A mask such as `000000-000` has `0` and `#` for the digits of a whole
 * number, and any other entry for text. `decimals` is of a format such as `0.00`. Undefined shows it as it is.
 */
export type NumberFormat =
  'date' | { readonly mask: readonly MaskEntry[] } | { readonly decimals: number } | undefined;

type MaskEntry = '0' | '#' | { readonly text: string };

const MAX_MASK_LENGTH = 64;
const TWO_DECIMALS_ID = 2;
/** A digit, text in quotes, an escaped or plain sign, or a color or padding, which shows nothing. */
const MASK_TOKEN = /([0#])|"([^"]*)"|\\(.)|([-+ ():])|_.|\[[A-Za-z]+\d*\]/gy;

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
        const builtIn = isDate ? 'date' : id === TWO_DECIMALS_ID ? { decimals: 2 } : undefined;
        formats.push(custom.has(id) ? custom.get(id) : builtIn);
      }
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return formats;
}

function readMask(code: string): MaskEntry[] | undefined {
  // Further sections are for negative numbers, zero and text.
  const [section = ''] = code.split(';', 1);
  if (section.length > MAX_MASK_LENGTH) return undefined;
  const tokens = [...section.matchAll(MASK_TOKEN)];
  if (tokens.map(([token]) => token).join('') !== section || !tokens.some(([, digit]) => digit))
    return undefined;
  return tokens.map(([, digit, ...texts]) => (digit as '0' | '#' | undefined) ?? { text: texts.join('') });
}

function classify(code: string): NumberFormat {
  const placeholders = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|Standard/gi, '');
  if (/[dmyhs]/i.test(placeholders) && !/#|(?<![.0])0/.test(placeholders)) return 'date';
  const decimals = /^0\.(0{1,14})$/.exec(code)?.[1]?.length;
  if (decimals !== undefined) return { decimals };
  const mask = readMask(code);
  return mask && { mask };
}

/** Digits fill the mask from the right, and its first place takes all that are left. */
function applyMask(mask: readonly MaskEntry[], value: number): string {
  const digits = [...String(value)];
  const first = mask.findIndex((entry) => typeof entry === 'string');
  const shown = mask.reduceRight((text: string, entry, index) => {
    if (typeof entry !== 'string') return entry.text + text;
    return (digits.splice(index === first ? 0 : -1).join('') || (entry === '0' ? '0' : '')) + text;
  }, '');
  return shown.trim();
}

function show(value: number, format: Exclude<NumberFormat, 'date'>): string {
  if (format === undefined || value < 0 || value >= 1e21) return String(value);
  if ('mask' in format) return Number.isInteger(value) ? applyMask(format.mask, value) : String(value);
  // `12.10` keeps its zero, but no digit is rounded away.
  const fixed = value.toFixed(format.decimals);
  return !Number.isInteger(value) && Number(fixed) === value ? fixed : String(value);
}

export function numberCell(stored: string, format: NumberFormat, isFrom1904: boolean): Cell {
  const exact = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(exact)) return stored;
  if (format === 'date') {
    const epoch = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
    const date = new Date(epoch + exact * 86_400_000);
    return {
      value: exact,
      text: Number.isNaN(date.getTime()) ? '#DATE' : date.toISOString().slice(0, 10),
      isDate: true,
    };
  }
  // Spreadsheets show 15 digits, which hides the rounding noise of formulas: 2.9999999999999996 is 3.
  const value = Number.isInteger(exact) ? exact : Number(exact.toPrecision(15));
  return { value, text: show(value, format) };
}
