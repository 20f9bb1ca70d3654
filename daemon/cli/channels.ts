import type { NotificationChannel } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import type { ReplyOf } from '../clients/library/operations.js';
import { findByName } from './by-name.js';

export type ChannelState = NotificationChannel &
  ReplyOf<'GET', `/api/options/notify_channels/${number}/queue`>;

/** The URL is a secret, and output ends up in logs. */
export function withoutUrl(channel: NotificationChannel): NotificationChannel {
  return { ...channel, url: undefined };
}

/** A number is a channel's id, and any other word its name. */
export async function channelId(client: DeckhandClient, word: string): Promise<number> {
  if (/^\d{1,15}$/.test(word)) return Number(word);
  const channels = await client.api('GET', '/api/options/notify_channels/');
  const ids = Object.values(channels).flatMap(({ id, name }) => (name === word ? [id] : []));
  if (ids.length > 1)
    throw new Error(`Several channels have that name. Give one of the ids ${ids.join(', ')}`);
  return findByName(channels, word, 'channel').id;
}

export async function listChannels(client: DeckhandClient): Promise<ChannelState[]> {
  const states: ChannelState[] = [];
  for (const channel of Object.values(await client.api('GET', '/api/options/notify_channels/'))) {
    const queue = await client.api('GET', `/api/options/notify_channels/${channel.id}/queue`);
    states.push({ ...withoutUrl(channel), ...queue });
  }
  return states;
}
