import type { Message } from '../message.js';
import type { JsonPost } from './http.js';

export function webhookPost(url: URL, message: Message): JsonPost {
  const { id, event, at, machine, title, alert, isReminder = false } = message;
  return {
    url,
    body: {
      ...{ id, event, timestamp: at, machine, text: title },
      reminder: isReminder,
      url: message.url,
      alert: event === 'test' ? null : alert,
    },
    headers: { 'idempotency-key': id },
  };
}
