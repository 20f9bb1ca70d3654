import { shortBody } from '../gather.js';
import { fitBytes, type Message } from '../message.js';
import type { JsonPost } from './http.js';

const STYLES = {
  INFO: { priority: 2, tags: ['information_source'] },
  REPORT: { priority: 3, tags: ['clipboard'] },
  WARNING: { priority: 4, tags: ['warning'] },
  PROBLEM: { priority: 5, tags: ['rotating_light'] },
  cleared: { priority: 3, tags: ['white_check_mark'] },
} as const;

// Well under the 4,096 bytes at which ntfy turns a message into an attachment, to leave room for JSON escapes.
const MAX_BODY_BYTES = 2000;
const MAX_TITLE_BYTES = 250;
const MAX_BUTTONS = 3;

/** As JSON, which carries any text where headers would not. That goes to the server's root, not to the topic. */
export function ntfyPost(topicUrl: URL, message: Message): JsonPost {
  const segments = topicUrl.pathname.replace(/\/$/, '').split('/');
  const topic = segments.pop();
  const url = new URL(topicUrl);
  url.pathname = `${segments.join('/')}/`;
  return {
    url,
    body: {
      topic,
      title: fitBytes(message.title, MAX_TITLE_BYTES),
      message: shortBody(message, MAX_BODY_BYTES) || fitBytes(message.alert.message, MAX_BODY_BYTES),
      ...STYLES[message.event === 'cleared' ? 'cleared' : message.alert.severity],
      actions: message.links.slice(0, MAX_BUTTONS).map((link) => ({ action: 'view', ...link })),
    },
  };
}
