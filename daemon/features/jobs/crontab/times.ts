import { type Phrase, phrase, quote } from '../../../common/phrase.js';

/** A line that cron would refuse, or whose meaning a schedule cannot have. */
export class LineProblem extends Error {
  override readonly name = 'LineProblem';

  constructor(readonly text: Phrase) {
    super(text.template);
  }
}

const SHORTCUTS = new Map([
  ['@reboot', '@reboot'],
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
  ['@monthly', '0 0 1 * *'],
  ['@weekly', '0 0 * * 0'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@hourly', '0 * * * *'],
  // FreeBSD's.
  ['@every_minute', '* * * * *'],
  ['@every_second', '* * * * * *'],
]);

interface Field {
  readonly low: number;
  readonly high: number;
  readonly names?: readonly string[];
}

const WEEKDAY: Field = { low: 0, high: 7, names: 'sun mon tue wed thu fri sat'.split(' ') };
const FIELDS: readonly Field[] = [
  { low: 0, high: 59 },
  { low: 0, high: 23 },
  { low: 1, high: 31 },
  { low: 1, high: 12, names: 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ') },
  WEEKDAY,
];

function readNumber(word: string, { low, names = [] }: Field): number {
  if (/^\d+$/.test(word)) return Number(word);
  const index = names.indexOf(word.toLowerCase());
  return index < 0 ? NaN : low + index;
}

/** One member of a list, with numbers for names. */
function readRange(text: string, field: Field): string {
  if (text.includes('~')) throw new LineProblem(phrase`${quote(text)} asks for a random time; choose one`);
  const [whole, star, first = '', last, stepText] =
    /^(?:(\*)|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(text) ?? [];
  const from = star ? field.low : readNumber(first, field);
  // FreeBSD reads 5/10 as 5-59/10.
  const openEnd = star || stepText ? field.high : from;
  const [to, step] = [last === undefined ? openEnd : readNumber(last, field), Number(stepText ?? 1)];
  if (!(whole && from >= field.low && to <= field.high && from <= to && step > 0))
    throw new LineProblem(
      phrase`${quote(text)} is not a time field with rising numbers from ${field.low} to ${field.high}`,
    );

  // A step that is longer than its range gives only the first value.
  const stride = step === 1 ? '' : `/${Math.min(step, field.high + 1)}`;
  if (star) return `*${stride}`;
  if (field !== WEEKDAY) return from + step > to ? String(from) : `${from}-${to}${stride}`;
  // 0 and 7 are both Sunday, and not every reader takes a range up to 7.
  if (to < 7 && step === 1) return from === to ? String(from) : `${from}-${to}`;
  const days = Array.from(
    { length: Math.floor((to - from) / step) + 1 },
    (_, index) => (from + index * step) % 7,
  );
  return [...new Set(days)].join(',');
}

/** Takes the time off the start of a line, as a frequency. */
export function readTime(line: string): { frequency: string; rest: string } {
  const [, shortcut, afterShortcut = ''] = /^(@[^ \t]*)[ \t]*(.*)$/s.exec(line) ?? [];
  if (shortcut !== undefined) {
    const frequency = SHORTCUTS.get(shortcut);
    if (frequency !== undefined) return { frequency, rest: afterShortcut };
    throw new LineProblem(
      /^@\d+$/.test(shortcut)
        ? phrase`${quote(shortcut)} counts from the end of each run, which a schedule does not`
        : phrase`${quote(shortcut)} is not one of ${[...SHORTCUTS.keys()].join(', ')}`,
    );
  }
  const [, times, rest = ''] = /^([\d*~][^ \t]*(?:[ \t]+[^ \t]+){4})[ \t]*(.*)$/s.exec(line) ?? [];
  if (times === undefined)
    throw new LineProblem(phrase`It is neither NAME=value nor five time fields and a command`);
  const words = times.split(/[ \t]+/);
  const fields = FIELDS.map((field, index) =>
    (words[index] ?? '')
      .split(',')
      .map((range) => readRange(range, field))
      .join(','),
  );
  return { frequency: fields.join(' '), rest };
}
