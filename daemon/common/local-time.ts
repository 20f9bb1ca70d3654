import type { Phrase, PhraseValue } from './phrase.js';

const DAY_MS = 86_400_000;

// Each one holds native memory, and callers choose the zone.
const MAX_CACHED_CLOCKS = 64;
const clocks = new Map<string, Intl.DateTimeFormat>();

function clockOf(timeZone: string): Intl.DateTimeFormat {
  let clock = clocks.get(timeZone);
  if (clock === undefined) {
    clock = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    if (clocks.size >= MAX_CACHED_CLOCKS) clocks.clear();
    clocks.set(timeZone, clock);
  }
  return clock;
}

/** Whether this is an IANA name. Newer Node versions would also take an offset such as +01:00. */
export function isTimeZone(name: string): boolean {
  if (!/^[a-z][\w/+-]{0,63}$/i.test(name)) return false;
  try {
    clockOf(name);
    return true;
  } catch {
    return false;
  }
}

function offsetAt(instant: number, timeZone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(clockOf(timeZone).format(instant)) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function formatUtc(instant: number): string {
  return new Date(instant).toISOString().replace(/T(\d\d:\d\d).*/, ' $1');
}

/** `YYYY-MM-DD HH:MM` on the clocks of that zone. */
export function formatLocalTime(instant: Date, timeZone: string): string {
  return formatUtc(instant.getTime() + offsetAt(instant.getTime(), timeZone));
}

/** A time that the clocks show twice is the first; one that they skip moves on by the length of the gap. */
function fromWallClock(wall: number, timeZone: string): Date {
  const before = wall - offsetAt(wall - DAY_MS, timeZone);
  const after = wall - offsetAt(wall + DAY_MS, timeZone);
  const fits = (instant: number): boolean => instant + offsetAt(instant, timeZone) === wall;
  return new Date(!fits(before) && fits(after) ? after : before);
}

/** The first instant of a `YYYY-MM-DD` day in that zone, and the first of the next day. */
export function dayRange(date: string, timeZone: string): { start: Date; end: Date } {
  const midnight = Date.parse(`${date}T00:00Z`);
  return { start: fromWallClock(midnight, timeZone), end: fromWallClock(midnight + DAY_MS, timeZone) };
}

const MOMENT = '{0} UTC';

/** A time as a value of a phrase. It reads as UTC until `inTimeZone` moves it to the reader's zone. */
export function moment(instant: Date): Phrase {
  return { template: MOMENT, values: [formatUtc(instant.getTime())] };
}

export function inTimeZone(text: PhraseValue, timeZone: string): PhraseValue {
  if (typeof text !== 'object') return text;
  const [utc] = text.values;
  if (text.template === MOMENT && typeof utc === 'string') {
    return `${formatLocalTime(new Date(`${utc.replace(' ', 'T')}Z`), timeZone)} ${timeZone}`;
  }
  return { template: text.template, values: text.values.map((value) => inTimeZone(value, timeZone)) };
}
