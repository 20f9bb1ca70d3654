import { alertKey } from '../keys.js';
import type { BuiltInAlert } from '../types.js';
import { phrase } from '../../../common/phrase.js';

export function channelAlertKey(channelId: number): string {
  return alertKey('NotificationChannelAlert', { channel_id: channelId });
}

/** A channel that fails in silence would hide every other alert. */
export function channelAlert(channelId: number, name: string, failure: string): BuiltInAlert {
  return {
    key: channelAlertKey(channelId),
    scope: 'fleet',
    severity: 'WARNING',
    message: phrase`Notifications to ${name} are not getting through`,
    details: [phrase`The last attempt ended with ${failure}. The messages are kept and will be tried again.`],
    data: { channel_id: channelId },
  };
}
