import type { NotificationChannel } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import type { ReplyOf } from '../clients/library/operations.js';

export type ChannelState = Omit<NotificationChannel, 'url'> &
  ReplyOf<'GET', `/api/options/notify_channels/${number}/queue`>;

/** Each with its queue, and without its secret URL. */
export async function listChannels(client: DeckhandClient): Promise<ChannelState[]> {
  const states: ChannelState[] = [];
  for (const { url: _url, ...channel } of Object.values(
    await client.api('GET', '/api/options/notify_channels/'),
  )) {
    states.push({
      ...channel,
      ...(await client.api('GET', `/api/options/notify_channels/${channel.id}/queue`)),
    });
  }
  return states;
}
