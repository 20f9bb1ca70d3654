import { Refusal } from '../../../common/errors.js';
import { quote } from '../../../common/phrase.js';
import type { TimeRange } from '../../../features/logs/archive.js';
import { parseQtDate } from './qt-date.js';

const DEFAULT_SPAN_MS = 12 * 3600 * 1000;
const END_OF_YEAR_9999_MS = 253_402_300_799_999;

export interface TimeArguments {
  readonly time_format?: string;
  readonly start_time?: string | number;
  readonly end_time?: string | number;
}

/** Relative times count backwards whatever their sign: the end from now, and the start from the end. */
const NUMERIC_FORMATS = new Map<string, (amount: number, from: Date) => Date>([
  ['time_t_seconds', (seconds) => new Date(seconds * 1000)],
  ['epoch_mseconds', (milliseconds) => new Date(milliseconds)],
  ['relative_second', (seconds, from) => new Date(from.getTime() - Math.abs(seconds) * 1000)],
  ['relative_day', (days, from) => new Date(new Date(from).setDate(from.getDate() - Math.abs(days)))],
  ['relative_month', (months, from) => monthsBefore(Math.abs(months), from)],
]);

export function resolveTimeRange(times: TimeArguments, now: Date): TimeRange {
  const format = times.time_format ?? '';
  const givenEnd = readTime('end_time', times, now);
  const end = givenEnd ?? now;
  const start = readTime('start_time', times, end) ?? new Date(end.getTime() - DEFAULT_SPAN_MS);
  if (givenEnd && start > end) {
    throw new Refusal(
      'invalid',
      `"start_time" (${start.toISOString()}) is after "end_time" (${end.toISOString()})`,
    );
  }
  // An end given to the second takes in the whole of that second.
  const isToTheSecond = format === 'time_t_seconds' || !(NUMERIC_FORMATS.has(format) || format.includes('z'));
  return { start, end: givenEnd && isToTheSecond ? new Date(end.getTime() + 999) : end };
}

function readTime(field: 'start_time' | 'end_time', times: TimeArguments, from: Date): Date | undefined {
  const [format, text] = [times.time_format ?? '', String(times[field] ?? '')];
  // The original manual: without a format, the times are not read.
  if (format === '' || text === '') return undefined;

  const fromNumber = NUMERIC_FORMATS.get(format);
  const time = fromNumber
    ? fromNumber(/^[+-]?\d+$/.test(text) ? Number(text) : NaN, from)
    : parseQtDate(text, format);
  if (time === undefined || Number.isNaN(time.getTime())) {
    const formats = `${[...NUMERIC_FORMATS.keys()].join(', ')} or a Qt format such as yyyy-MM-dd hh:mm:ss`;
    const hint = fromNumber ? 'It takes a whole number' : `"time_format" is one of ${formats}`;
    throw new Refusal(
      'invalid',
      `"${field}" ${quote(text)} is not a time in the format ${quote(format)}. ${hint}`,
    );
  }
  return new Date(Math.min(Math.max(time.getTime(), 0), END_OF_YEAR_9999_MS - 999));
}

/** One month before 31 March is the last day of February. */
function monthsBefore(months: number, from: Date): Date {
  const time = new Date(from);
  time.setMonth(from.getMonth() - months);
  if (time.getDate() !== from.getDate()) time.setDate(0);
  return time;
}
