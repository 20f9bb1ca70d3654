import type { NotificationChannel } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import type { ReplyOf } from '../clients/library/operations.js';

export type ChannelState = NotificationChannel &
  ReplyOf<'GET', `/api/options/notify_channels/${number}/queue`>;

/** The URL is a secret, and output ends up in logs. */
export function withoutUrl(channel: NotificationChannel): NotificationChannel {
  return { ...channel, url: undefined };
}

export async function listChannels(client: DeckhandClient): Promise<ChannelState[]> {
  const states: ChannelState[] = [];
  for (const channel of Object.values(await client.api('GET', '/api/options/notify_channels/'))) {
    const queue = await client.api('GET', `/api/options/notify_channels/${channel.id}/queue`);
    states.push({ ...withoutUrl(channel), ...queue });
  }
  return states;
}
