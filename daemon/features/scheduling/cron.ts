import type { ParsedFields } from 'node-cron';
import { DAY, SECOND, type Zone } from './zone.js';

export const MAX_EXPRESSION_LENGTH = 200;

/** The rarest day that can be written, a fifth Monday in February, comes at least this often. */
const MAX_DAYS_AHEAD = 41 * 366;

const ascending = (numbers: readonly number[]): number[] => [...numbers].sort((a, b) => a - b);

/**
 * node-cron reads the expression and matches days. The step from wall time to real time is ours,
 * since its own scheduler drops the runs of the hour that a clock change skips or repeats.
 */
export class Cron {
  readonly #fields: ParsedFields;
  readonly #matchesDay: (midnight: Date) => boolean;
  readonly #hours: number[];
  readonly #minutes: number[];
  readonly #seconds: number[];

  private constructor(fields: ParsedFields, matchesDay: (midnight: Date) => boolean) {
    this.#fields = fields;
    this.#matchesDay = matchesDay;
    this.#hours = ascending(fields.hour);
    this.#minutes = ascending(fields.minute);
    this.#seconds = ascending(fields.second);
  }

  /** Throws an error that says what is wrong with the expression. */
  static async parse(expression: string): Promise<Cron> {
    // node-cron spells a range out before it checks the bounds.
    if (expression.length > MAX_EXPRESSION_LENGTH || /\d{3}/.test(expression)) {
      throw new Error('it is too long, or a number in it is too large');
    }
    const { createTask, parse } = await import('node-cron');
    const fields = parse(expression);
    const matcher = (days: string, weekdays: string): ((midnight: Date) => boolean) => {
      const task = createTask(`0 0 ${days} * ${weekdays}`, () => {}, { timezone: 'UTC' });
      void task.destroy();
      return (midnight) => task.match(midnight);
    };
    const [byDay, byWeekday] = [
      matcher(fields.dayOfMonth.join(), '*'),
      matcher('*', fields.dayOfWeek.join()),
    ];
    // As in crontab(5): when neither field starts with a star, a day needs to match only one.
    const [days = '*', , weekdays = '*'] = expression.trim().split(/\s+/).slice(-3);
    const needsBoth = /^[*?@]/.test(days) || /^[*?]/.test(weekdays);
    const cron = new Cron(fields, (day) =>
      needsBoth ? byDay(day) && byWeekday(day) : byDay(day) || byWeekday(day),
    );
    cron.#nextWall(Date.now());
    return cron;
  }

  /**
   * The first run after an instant. A schedule for every hour follows real time through a clock change. Any
   * other runs once for each time of day: the first time that the clocks show it, or as they jump past it.
   */
  next(after: number, zone: Zone): number {
    if (new Set(this.#hours).size === 24) return this.#nextInRealTime(after, zone.offsetAt(after), zone);
    let wall = zone.wallAt(after);
    for (;;) {
      wall = this.#nextWall(wall);
      const instant = zone.firstReaching(wall);
      if (instant > after) return instant;
    }
  }

  #nextInRealTime(after: number, offset: number, zone: Zone): number {
    const instant = this.#nextWall(after + offset) - offset;
    if (zone.offsetAt(instant) === offset) return instant;
    const change = zone.changeBetween(after + 1, instant);
    const from = zone.offsetAt(after + 1) === offset ? change : after + 1;
    return this.#nextInRealTime(from - 1, zone.offsetAt(from), zone);
  }

  #nextWall(after: number): number {
    const today = Math.floor(after / DAY) * DAY;
    for (let day = today; day < today + MAX_DAYS_AHEAD * DAY; day += DAY) {
      const midnight = new Date(day);
      if (!this.#fields.month.includes(midnight.getUTCMonth() + 1) || !this.#matchesDay(midnight)) continue;
      const second = this.#firstSecondAfter((after - day) / SECOND);
      if (second !== undefined) return day + second * SECOND;
    }
    throw new Error('no day ever matches it');
  }

  #firstSecondAfter(secondOfDay: number): number | undefined {
    for (const hour of this.#hours) {
      for (const minute of this.#minutes) {
        const start = hour * 3600 + minute * 60;
        const second =
          start + 59 > secondOfDay ? this.#seconds.find((each) => start + each > secondOfDay) : undefined;
        if (second !== undefined) return start + second;
      }
    }
    return undefined;
  }
}
