import { randomUUID } from 'node:crypto';
import { release } from 'node:os';
import { errorCode } from '../../common/errors.js';
import { formatLocalTime } from '../../common/local-time.js';
import { VERSION } from '../../common/package.js';
import { phrase } from '../../common/phrase.js';
import type { HttpResponse } from '../../platform/net/types.js';
import type { Locale } from './locale.js';
import { JSON_HEADERS } from './replies.js';
import { attachment } from './route.js';

const MAX_CAUSES = 5;

/** Where it failed, without the message: that may quote a value, and any level can get this file. */
function describe(error: unknown, depth = 1): object {
  if (!(error instanceof Error)) return { name: typeof error };
  const frames = (error.stack ?? '').replace(error.message, '').split('\n');
  return {
    name: error.name,
    code: errorCode(error),
    stack: frames.filter((line) => /^\s+at /.test(line)).map((line) => line.trim()),
    cause: error.cause === undefined || depth === MAX_CAUSES ? undefined : describe(error.cause, depth + 1),
  };
}

/** The answer to a fault of our own. The daemon's log has the message under the same reference. */
export function supportFile(
  error: unknown,
  route: string,
  locale: Locale,
): { reference: string; response: HttpResponse } {
  const reference = randomUUID();
  const now = new Date();
  const file = {
    error: locale.text(phrase`Something went wrong in the server. Its log has more under ${reference}`),
    reference,
    timestamp: now.getTime() / 1000,
    local_time: `${formatLocalTime(now, locale.timeZone)} ${locale.timeZone}`,
    route,
    version: VERSION,
    node: process.version,
    system: `${process.platform} ${release()} ${process.arch}`,
    uptime: Math.round(process.uptime()),
    memory: process.memoryUsage.rss(),
    exception: describe(error),
  };
  const headers = {
    ...JSON_HEADERS,
    'content-disposition': attachment(`deckhand-support-${reference}.json`),
  };
  return { reference, response: { status: 500, headers, body: JSON.stringify(file, null, 2) } };
}
