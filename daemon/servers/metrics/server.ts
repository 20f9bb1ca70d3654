import { Locale } from '../api/locale.js';
import { JSON_HEADERS, refusalReply } from '../api/replies.js';
import type { Authenticator } from '../../features/auth/authenticator.js';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { shareCalls } from '../../common/shared-call.js';
import type { Router } from '../../platform/net/router.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import type { DatabaseCheck } from './database-check.js';
import { expose, type Metric } from './exposition.js';

const METHODS = ['GET', 'HEAD'];

/** Serves `/healthz` to anyone, and `/metrics` to every level. */
export function mountMetrics(
  router: Router,
  {
    auth,
    database,
    collect,
  }: { auth: Authenticator; database: DatabaseCheck; collect: () => Promise<Metric[]> },
): void {
  servePage(router, '/healthz', async () => {
    const error = await database.failure();
    const body = JSON.stringify(error === undefined ? { status: 'ok' } : { status: 'unavailable', error });
    return { status: error === undefined ? 200 : 503, headers: JSON_HEADERS, body };
  });

  const scrape = shareCalls(async () => expose(await collect()));
  servePage(router, '/metrics', async (request) => {
    await auth.byHeader(request);
    const { contentType, text } = await scrape(undefined);
    return { status: 200, headers: { 'content-type': contentType, 'cache-control': 'no-store' }, body: text };
  });
}

function servePage(
  router: Router,
  path: string,
  answer: (request: HttpRequest) => Promise<HttpResponse>,
): void {
  router.mount(path, async (request) => {
    try {
      if (request.path.replace(/\/$/, '') !== path)
        throw new Refusal('notFound', phrase`There is no such endpoint`);
      if (!METHODS.includes(request.method)) {
        throw new Refusal('wrongMethod', phrase`This endpoint takes only ${METHODS.join(', ')}`, {
          extra: { methods: METHODS },
        });
      }
      return await answer(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return refusalReply(error, request.headers.accept, Locale.english('UTC'));
    }
  });
}
