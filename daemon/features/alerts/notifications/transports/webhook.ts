import type { Message } from '../message.js';
import type { JsonPost } from './http.js';

export function webhookPost(url: URL, { id, event, at, machine, title, alert }: Message): JsonPost {
  return {
    url,
    body: { id, event, timestamp: at, machine, text: title, alert: event === 'test' ? null : alert },
    headers: { 'idempotency-key': id },
  };
}
