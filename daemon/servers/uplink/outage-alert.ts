import { alertKey } from '../../features/alerts/keys.js';
import type { BuiltInAlert } from '../../features/alerts/types.js';
import { phrase } from '../../common/phrase.js';
import type { UplinkRecord } from './records.js';

export function outageKey(name: string): string {
  return alertKey('UplinkDownAlert', { uplink: name });
}

export function outageAlert({ name, url }: UplinkRecord, reason: string): BuiltInAlert {
  return {
    key: outageKey(name),
    severity: 'WARNING',
    message: phrase`The link to the bridge ${name} is down`,
    details: [
      phrase`Clients cannot reach this host through ${url}. The daemon keeps trying, and the last try ended so:`,
      { preformatted: reason },
    ],
    recovery: phrase`The link to the bridge ${name} is up again`,
    data: { uplink: name, url },
  };
}
