import { errorCode } from '../../../common/errors.js';
import { readDestination } from './destination.js';
import { DeliveryFailure } from './failure.js';
import type { Message } from './message.js';
import { postJson } from './transports/http.js';
import { ntfyPost } from './transports/ntfy.js';
import { slackPost } from './transports/slack.js';
import { webhookPost } from './transports/webhook.js';

export const SEND_TIMEOUT_SECONDS = 20;

const POSTS = { webhook: webhookPost, slack: slackPost, ntfy: ntfyPost };

/** Makes one attempt, and gives the failure if there is one. */
export async function send(
  url: string,
  message: Message,
  {
    reached = [],
    timeoutSeconds = SEND_TIMEOUT_SECONDS,
  }: { reached?: readonly string[]; timeoutSeconds?: number } = {},
): Promise<DeliveryFailure | undefined> {
  const signal = AbortSignal.timeout(timeoutSeconds * 1000);
  try {
    const destination = readDestination(url);
    if (destination.kind === 'smtp') {
      const { sendMail } = await import('./transports/smtp.js');
      await sendMail(destination, message, reached, signal);
    } else {
      await postJson(POSTS[destination.kind](destination.url, message), signal);
    }
    return undefined;
  } catch (error) {
    if (signal.aborted) return new DeliveryFailure('ETIMEDOUT');
    return error instanceof DeliveryFailure
      ? error
      : new DeliveryFailure(errorCode(error) ?? 'cannot be sent');
  }
}
