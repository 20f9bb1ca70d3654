import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { Cron } from './cron.js';

/** A replication that follows each new snapshot. */
export const SYNC = 'sync';
export const MANUAL = 'manual';

const INTERVALS = new Map([
  ['5min', '*/5 * * * *'],
  ['10min', '*/10 * * * *'],
  ['30min', '*/30 * * * *'],
  ['hour', '0 * * * *'],
  ['hourly', '0 * * * *'],
]);

/** Turns lpreserver's words into cron. Anything else is taken to be cron already. */
export function toCronExpression(frequency: string): string {
  const daily = /^(?:daily@)?(\d\d?)$/.exec(frequency);
  if (daily) return `0 ${Number(daily[1])} * * *`;
  const [, period, day, hour] = /^(weekly|monthly)@(\d\d?)@(\d\d?)$/.exec(frequency) ?? [];
  if (period === 'weekly') return `0 ${Number(hour)} * * ${Number(day)}`;
  if (period === 'monthly') return `0 ${Number(hour)} ${Number(day)} * *`;
  return INTERVALS.get(frequency) ?? frequency;
}

/** Undefined for a frequency that no clock drives. */
export async function parseFrequency(frequency: string, allowsSync: boolean): Promise<Cron | undefined> {
  if (frequency === MANUAL || (allowsSync && frequency === SYNC)) return undefined;
  try {
    return await Cron.parse(toCronExpression(frequency));
  } catch (error) {
    throw new Refusal(
      'invalid',
      phrase`The frequency ${quote(frequency)} is neither a word such as hourly or daily@18 nor a cron expression: ${errorMessage(error)}`,
      { cause: error },
    );
  }
}
