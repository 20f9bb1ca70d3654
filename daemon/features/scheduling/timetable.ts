import type { Options } from '../options/types.js';
import type { Cron } from './cron.js';
import { parseFrequency, SYNC } from './frequency.js';
import { SECOND, Zone } from './zone.js';
import type { Timing } from './types.js';

/** When each frequency falls due, in seconds, in the zone of the `timezone` option. */
export class Timetable {
  readonly #options: Pick<Options, 'timezone'>;
  readonly #crons = new Map<string, Cron>();

  constructor(options: Pick<Options, 'timezone'>) {
    this.#options = options;
  }

  get zone(): Zone {
    return Zone.named(this.#options.timezone);
  }

  /** Refuses a bad frequency. Each must pass through here before it is asked about. */
  async learn(frequency: string, { allowsSync = false } = {}): Promise<void> {
    const cron = this.#crons.get(frequency) ?? (await parseFrequency(frequency, allowsSync));
    if (cron !== undefined) this.#crons.set(frequency, cron);
  }

  next({ frequency, enabled }: Timing, after: number): number | null {
    const cron = enabled && frequency !== SYNC ? this.#crons.get(frequency) : undefined;
    return cron === undefined ? null : cron.next(after * SECOND, this.zone) / SECOND;
  }

  /** Twice the period after `since`, and for an uneven schedule no sooner than its second run. */
  deadline(frequency: string, since: number): number {
    const first = this.next({ frequency, enabled: true }, since);
    const second = first === null ? null : this.next({ frequency, enabled: true }, first);
    return first === null || second === null ? Infinity : Math.max(second, since + 2 * (second - first));
  }
}
