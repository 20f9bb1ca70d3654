import type { Logger } from 'pino';
import type { HttpResponse } from './types.js';

export function jsonResponse(status: number, value: unknown, headers?: Record<string, string>): HttpResponse {
  return { status, headers: { 'Content-Type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

export function mayHaveBody(status: number): boolean {
  return status !== 204 && status !== 304;
}

/** uWebSockets.js writes headers as they come, so a line break in one would start another. */
function checkHeaders<Result>(result: Result | HttpResponse): Result | HttpResponse {
  const { headers } = result as HttpResponse;
  for (const name in headers) {
    if (/[^\t\x20-\x7e]/.test(headers[name] ?? '')) throw new Error(`The ${name} header is not plain ASCII`);
  }
  return result;
}

/** Hands a site's answer to `deliver`, in the same turn if it is ready, and a 500 if the site throws. */
export function settle<Result>(
  log: Logger,
  produce: () => Result | Promise<Result>,
  deliver: (result: Result | HttpResponse) => void,
): void {
  const fail = (err: unknown): HttpResponse => {
    log.error({ err }, 'A request failed');
    return jsonResponse(500, { error: 'Internal server error' });
  };
  let result: Result | HttpResponse;
  try {
    const produced = produce();
    if (produced instanceof Promise) {
      void produced.then(checkHeaders<Result>).then(deliver, (error) => deliver(fail(error)));
      return;
    }
    result = checkHeaders(produced);
  } catch (error) {
    result = fail(error);
  }
  deliver(result);
}
