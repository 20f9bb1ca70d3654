import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { Cron } from './cron.js';

/** A replication that follows each new snapshot. */
export const SYNC = 'sync';
export const MANUAL = 'manual';

/** Without a time, these mean what cron's @daily and the like do. */
const PERIODS = new Map([
  ['hour', '0 * * * *'],
  ['hourly', '0 * * * *'],
  ['daily', '0 0 * * *'],
  ['weekly', '0 0 * * 0'],
  ['monthly', '0 0 1 * *'],
  ['yearly', '0 0 1 1 *'],
]);

/** The form that is stored: a word in lower case, and cron with spaces between its fields. */
export function normalizeFrequency(text: string): string {
  const spaced = text.trim().replace(/\s/g, ' ');
  return spaced.includes(' ') ? spaced : spaced.toLowerCase();
}

/** Turns lpreserver's words, and their like, into cron. Anything else is taken to be cron already. */
export function toCronExpression(frequency: string): string {
  const [, minutes] = /^(\d\d?)min$/.exec(frequency) ?? [];
  if (minutes !== undefined) {
    if (60 % Number(minutes) !== 0) throw new Error(`an hour is no multiple of ${minutes} minutes`);
    return minutes === '60' ? '0 * * * *' : `*/${Number(minutes)} * * * *`;
  }
  const [isTimed, period, day, hour, minute = '0'] =
    /^(?:daily@|(weekly|monthly)@(\d\d?)@)?(\d\d?)(?::(\d\d))?$/.exec(frequency) ?? [];
  if (isTimed === undefined) return PERIODS.get(frequency) ?? frequency;
  const time = `${Number(minute)} ${Number(hour)}`;
  if (period === 'weekly') return `${time} * * ${Number(day)}`;
  return `${time} ${period === 'monthly' ? Number(day) : '*'} * *`;
}

/** Undefined for a frequency that no clock drives. */
export async function parseFrequency(text: string, allowsSync: boolean): Promise<Cron | undefined> {
  const frequency = normalizeFrequency(text);
  if (frequency === MANUAL || (allowsSync && frequency === SYNC)) return undefined;
  try {
    return await Cron.parse(toCronExpression(frequency));
  } catch (error) {
    throw new Refusal(
      'invalid',
      phrase`The frequency ${quote(text)} is neither a word such as hourly or daily@18 nor a cron expression: ${errorMessage(error)}`,
      { cause: error },
    );
  }
}
