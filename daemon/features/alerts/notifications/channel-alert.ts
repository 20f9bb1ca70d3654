import { phrase } from '../../../common/phrase.js';
import { alertKey } from '../keys.js';
import type { BuiltInAlert } from '../types.js';

export const CHANNEL_FAMILY = 'NotificationChannelAlert';

/** About two minutes of failures. */
export const ATTEMPTS_BEFORE_ALERT = 8;

export function channelAlertKey(channelId: number): string {
  return alertKey(CHANNEL_FAMILY, { channel_id: channelId });
}

/** A channel that fails unnoticed would hide every other alert. */
export function channelAlert(
  { id, name }: { readonly id: number; readonly name: string },
  failure: string,
): BuiltInAlert {
  return {
    key: channelAlertKey(id),
    severity: 'WARNING',
    message: phrase`Notifications to ${name} are not getting through`,
    details: [phrase`The last attempt ended with ${failure}. The messages are kept and will be tried again.`],
    recovery: phrase`Notifications to ${name} are getting through again`,
    data: { channel_id: id },
  };
}
