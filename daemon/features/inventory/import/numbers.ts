import { fold } from '../sheets/fold.js';
import type { Cell } from '../sheets/types.js';
import type { DecimalMark } from './types.js';

/** What a text is worth under each convention that can read it. */
export type Readings = Partial<Record<DecimalMark, number>>;

function numberPattern(group: string, decimal: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group} '])\\d{3}(?:\\2\\d{3})*`;
  const indian = `[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3}`;
  return new RegExp(`^(${grouped}|${indian}|\\d+|(?=[${decimal}]\\d))(?:[${decimal}](\\d*))?(e[+-]?\\d+)?$`);
}

const PATTERNS = { point: numberPattern(',', '.'), comma: numberPattern('.', ',') };

export function readNumber(cell: Cell): Readings {
  if (typeof cell !== 'string') return cell.isDate ? {} : { point: cell.value, comma: cell.value };
  if (/^\d+$/.test(cell)) return { point: Number(cell), comma: Number(cell) };
  const text = fold(cell);
  // Accountants write a negative number as (5) or 5-.
  const negative = /^- ?(.*)$|^\((.*)\)$|^(.*)-$/.exec(text);
  const unsigned = negative?.[1] ?? negative?.[2] ?? negative?.[3] ?? text.replace(/^\+/, '');
  const readings: Readings = {};
  for (const mark of ['point', 'comma'] as const) {
    const [matched, whole = '', , fraction = '', exponent = ''] = PATTERNS[mark].exec(unsigned) ?? [];
    if (matched === undefined) continue;
    const value = Number(`${whole.replace(/\D/g, '')}.${fraction}${exponent}`);
    readings[mark] = negative === null || value === 0 ? value : -value;
  }
  return readings;
}

export function isNumber(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string') return cell !== undefined && !cell.isDate;
  return cell.length <= 100 && /\d/.test(cell) && Object.keys(readNumber(cell.trim())).length > 0;
}

/** The decimal mark that a column proves by cells such as `12,0` or `1,234,567`: `both` if they disagree. */
export function provenDecimalMark(cells: Iterable<Cell>): DecimalMark | 'both' | undefined {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    const { point, comma } = readNumber(cell);
    if ((point === undefined) !== (comma === undefined)) proven.add(point === undefined ? 'comma' : 'point');
  }
  return proven.size > 1 ? 'both' : [...proven][0];
}
