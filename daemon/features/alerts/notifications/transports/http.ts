import { request as requestHttp, type IncomingMessage, STATUS_CODES } from 'node:http';
import { request as requestHttps } from 'node:https';
import { errorCode } from '../../../../common/errors.js';
import { DeliveryFailure } from '../failure.js';

const STATUSES_ABOUT_THE_MESSAGE = new Set([400, 413, 422]);

export interface JsonPost {
  readonly url: URL;
  readonly body: object;
  readonly headers?: Readonly<Record<string, string>>;
}

function failureOf({ statusCode = 0, headers }: IncomingMessage): DeliveryFailure {
  const retryAfter = headers['retry-after'] ?? '';
  const seconds = /^\d+$/.test(retryAfter)
    ? Number(retryAfter)
    : (Date.parse(retryAfter) - Date.now()) / 1000;
  return new DeliveryFailure(`HTTP ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim(), {
    blamesMessage: STATUSES_ABOUT_THE_MESSAGE.has(statusCode),
    retryAfterSeconds: seconds > 0 ? seconds : undefined,
  });
}

/** Succeeds on a 2xx. Follows no redirect, so that the message goes nowhere but where an admin said. */
export function postJson({ url, body, headers }: JsonPost, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? requestHttps : requestHttp)(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'user-agent': 'Deckhand', ...headers },
      agent: false,
      signal,
    });
    request.on('error', (error) => reject(new DeliveryFailure(errorCode(error) ?? 'connection failed')));
    request.on('response', (response) => {
      const { statusCode = 0 } = response;
      if (statusCode >= 200 && statusCode < 300) resolve();
      else reject(failureOf(response));
      response.destroy();
    });
    request.end(JSON.stringify(body));
  });
}
