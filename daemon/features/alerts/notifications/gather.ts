import { phrase } from '../../../common/phrase.js';
import { digest } from '../rows.js';
import { SEVERITIES } from '../types.js';
import type { Reader } from '../view.js';
import { composeMessage, consoleLink, fitBytes, type Message } from './message.js';
import { type Notice, topicOf } from './notice.js';

const MAX_HEADLINE_BYTES = 200;
const MAX_LINE_BYTES = 250;
/** Room for the line that counts the rest. */
const RESERVED_BYTES = 60;

/** One message for several notices. The most severe alert that is still open leads it. */
export function gatherMessage(notices: readonly Notice[], reader: Reader, publicUrl: string): Message {
  const topics = new Map<string, Message[]>();
  for (const notice of notices) {
    const topic = topicOf(notice);
    topics.set(topic, [...(topics.get(topic) ?? []), composeMessage(notice, reader, publicUrl)]);
  }
  const rank = (messages: readonly Message[]): number => {
    const last = messages.at(-1);
    return last?.event === 'cleared' || !last ? -1 : SEVERITIES.indexOf(last.alert.severity);
  };
  const ranked = [...topics.values()].sort((one, other) => rank(other) - rank(one));
  const lead = ranked[0]?.at(-1);
  if (!lead) throw new Error('A message needs a notice');
  if (notices.length === 1) return lead;

  const more = (count: number): string => reader.text(phrase`and ${count} more`);
  const link = consoleLink(reader, publicUrl);
  return {
    ...lead,
    id: digest(notices.map(({ id }) => id)),
    title: `${fitBytes(lead.title, MAX_HEADLINE_BYTES)} (${more(notices.length - 1)})`,
    links: link ? [link] : [],
    url: link?.url ?? null,
    gathered: { messages: ranked.flat(), more },
  };
}

/** For a chat: the details of one alert, or the titles of as many as fit and a count of the rest. */
export function shortBody({ body, gathered }: Message, limitBytes: number): string {
  if (!gathered) return fitBytes(body, limitBytes);
  const lines: string[] = [];
  let room = limitBytes - RESERVED_BYTES;
  for (const { title } of gathered.messages) {
    const line = fitBytes(title, MAX_LINE_BYTES);
    room -= Buffer.byteLength(line) + 1;
    if (room < 0) return [...lines, `… ${gathered.more(gathered.messages.length - lines.length)}`].join('\n');
    lines.push(line);
  }
  return lines.join('\n');
}

/** For a mail: every alert, each with its details while they fit. */
export function longText(message: Message, limitBytes: number): string {
  const messages = message.gathered?.messages ?? [message];
  const share = Math.floor(limitBytes / messages.length);
  return messages
    .map(({ title, body, links }) =>
      [title, fitBytes(body, share), links.map(({ label, url }) => `${label}: ${url}`).join('\n')]
        .filter(Boolean)
        .join('\n\n'),
    )
    .join('\n\n----\n\n');
}
