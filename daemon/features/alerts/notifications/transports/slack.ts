import { escapeHtml } from '../../html.js';
import { shortBody } from '../gather.js';
import type { Message } from '../message.js';
import type { JsonPost } from './http.js';

const COLORS = { INFO: '#1d9bd1', REPORT: '#1d9bd1', WARNING: 'warning', PROBLEM: 'danger' } as const;
const MAX_BODY_BYTES = 3000;

/** Slack takes `<…>` as a link or a mention. Mattermost also takes a bare `@name`, unless a zero-width space parts it. */
function escapeText(text: string): string {
  return escapeHtml(text).replace(/(?<![\p{L}\d])@/gu, '@\u200b');
}

export function slackPost(url: URL, message: Message): JsonPost {
  const links = message.links.map(
    (link) => `<${escapeHtml(link.url).replaceAll('|', '%7C')}|${escapeText(link.label)}>`,
  );
  const text = [escapeText(shortBody(message, MAX_BODY_BYTES)), ...links].join('\n').trim();
  const color = message.event === 'cleared' ? 'good' : COLORS[message.alert.severity];
  return {
    url,
    body: { text: escapeText(message.title), mrkdwn: false, attachments: text ? [{ color, text }] : [] },
  };
}
