import { zoneAmbiguity } from '../../common/ambiguous-zones.js';
import { phrase } from '../../common/phrase.js';
import { alertKey } from '../alerts/keys.js';
import type { Alerts } from '../alerts/types.js';
import type { Options } from '../options/types.js';

const KEY = alertKey('TimeZoneAlert');

/** The option refuses an ambiguous abbreviation, but one that an earlier release stored stays in force. */
export function watchZoneOption(options: Options, alerts: Alerts): void {
  const check = (): Promise<void> => {
    const name = options.timezone;
    const ambiguity = zoneAmbiguity(name);
    if (ambiguity === undefined) return alerts.clear(KEY);
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
    return alerts.raise({
      key: KEY,
      severity: 'WARNING',
      message: phrase`Schedules take the timezone option ${name} to mean ${timeZone}`,
      details: [ambiguity],
      recovery: phrase`The timezone option names one zone`,
      cause: name,
    });
  };
  options.onChange((key) => {
    if (key === 'timezone') void check();
  });
  void check();
}
