const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');

const TOKEN = /'(?:[^']|'')*'|yyyy|yy|M{1,4}|d{1,4}|[hH]{1,2}|m{1,2}|s{1,2}|zzz|z|AP|ap|[Aat]|[^]/g;

interface Fields {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
  isAfternoon?: boolean;
  offsetMinutes?: number;
}

/** What a token takes from the start of the text, and what that means. */
type Reader = readonly [pattern: RegExp, store: (text: string) => Partial<Fields>];

const numeric = (field: keyof Fields, digits: string): Reader => [
  new RegExp(`^\\d{${digits}}`),
  (text) => ({ [field]: Number(text) }),
];
const anyOf = (names: string[], length?: number): RegExp =>
  new RegExp(`^(${names.map((name) => name.slice(0, length)).join('|')})`, 'i');
const monthNamed = (text: string): Partial<Fields> => ({
  month: MONTHS.findIndex((name) => name.startsWith(text.toLowerCase())) + 1,
});
const HALF_OF_DAY: Reader = [/^[ap]m/i, (text) => ({ isAfternoon: /^p/i.test(text) })];

const READERS = new Map<string, Reader>([
  ['yyyy', numeric('year', '4')],
  // Qt 5 would put it in the 1900s, when nothing was logged.
  ['yy', [/^\d\d/, (text) => ({ year: 2000 + Number(text) })]],
  ['MMMM', [anyOf(MONTHS), monthNamed]],
  ['MMM', [anyOf(MONTHS, 3), monthNamed]],
  ['dddd', [anyOf(WEEKDAYS), () => ({})]],
  ['ddd', [anyOf(WEEKDAYS, 3), () => ({})]],
  ['zzz', numeric('millisecond', '3')],
  ['z', [/^\d{1,3}/, (text) => ({ millisecond: Number(text.padEnd(3, '0')) })]],
  ['t', [/^(?:(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?|UTC|GMT|Z)/, (text) => ({ offsetMinutes: offsetOf(text) })]],
  ...['AP', 'ap', 'A', 'a'].map((token) => [token, HALF_OF_DAY] as const),
  ...Object.entries({
    M: 'month',
    d: 'day',
    h: 'hour',
    H: 'hour',
    m: 'minute',
    s: 'second',
  } as const).flatMap(([letter, field]) => [
    [letter, numeric(field, '1,2')] as const,
    [letter + letter, numeric(field, '2')] as const,
  ]),
]);

/** Reads a time by a format of Qt's `QDateTime::fromString`. It is local time, unless the format has `t`. */
export function parseQtDate(text: string, format: string): Date | undefined {
  const fields: Fields = { year: 1900, month: 1, day: 1, hour: 0, minute: 0, second: 0, millisecond: 0 };
  let rest = text;
  for (const [token] of format.matchAll(TOKEN)) {
    const reader = READERS.get(token);
    const taken = reader ? reader[0].exec(rest)?.[0] : literalOf(token);
    if (taken === undefined || !rest.startsWith(taken)) return undefined;
    Object.assign(fields, reader?.[1](taken));
    rest = rest.slice(taken.length);
  }
  return rest === '' ? toDate(fields) : undefined;
}

function literalOf(token: string): string {
  if (token === "''") return "'";
  return token.length === 1 ? token : token.slice(1, -1).replaceAll("''", "'");
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function toDate(fields: Fields): Date | undefined {
  const { year, month, day, minute, second, millisecond, isAfternoon, offsetMinutes } = fields;
  const hour = isAfternoon === undefined ? fields.hour : (fields.hour % 12) + (isAfternoon ? 12 : 0);
  const parts = [year, month - 1, day, hour, minute, second, millisecond] as const;
  const utc = new Date(Date.UTC(...parts));
  // Date would roll 30 February over into March.
  if (utc.getUTCMonth() !== month - 1 || fields.hour > 23 || minute > 59 || second > 59) return undefined;
  return offsetMinutes === undefined ? new Date(...parts) : new Date(utc.getTime() - offsetMinutes * 60_000);
}
