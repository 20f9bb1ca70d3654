// The ping URLs of checks, in the forms that Healthchecks takes.
import { Refusal } from '../../common/errors.js';
import type { CheckMonitor } from '../../features/jobs/checks/monitor.js';
import { type Ping, PING_PATH } from '../../features/jobs/checks/types.js';
import type { Router } from '../../platform/net/router.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';

/** How much of the end of a body is kept. Clients such as runitor cut their output to it. */
const KEPT_BYTES = 10_000;
/** A larger body is not read, and its ping counts without it. */
const MAX_BODY_BYTES = 1024 * 1024;
const MAX_EXIT_CODE = 255;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const PATH = /^\/([^/]+)(?:\/(start|fail|log|\d+))?\/?$/;

function reply(status: number, body: string): HttpResponse {
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    'cache-control': 'no-store',
    'access-control-allow-origin': '*',
    'ping-body-limit': String(KEPT_BYTES),
  };
  return { status, headers, body };
}

async function readOutput(request: HttpRequest): Promise<string> {
  try {
    const bytes = await request.body(MAX_BODY_BYTES);
    return bytes.subarray(-KEPT_BYTES).toString().replaceAll('\0', '');
  } catch (error) {
    if (error instanceof Refusal && error.kind === 'tooLarge')
      return `[Over ${MAX_BODY_BYTES} bytes left out]`;
    throw error;
  }
}

function readAction(action: string | undefined): Pick<Ping, 'kind' | 'exitCode'> {
  if (action === undefined) return { kind: 'success' };
  if (action === 'start' || action === 'fail' || action === 'log') return { kind: action };
  return { kind: Number(action) === 0 ? 'success' : 'fail', exitCode: Number(action) };
}

async function answer(monitor: CheckMonitor, request: HttpRequest): Promise<HttpResponse> {
  const [, token, action] = PATH.exec(request.path.slice(PING_PATH.length)) ?? [];
  const receive = token === undefined ? undefined : monitor.receiverFor(token);
  if (receive === undefined) return reply(404, 'not found');
  // A browser asks this before the request itself.
  if (request.method === 'OPTIONS') return reply(200, 'OK');
  const [ping, runId] = [readAction(action), request.query.get('rid')?.toLowerCase()];
  if ((ping.exitCode ?? 0) > MAX_EXIT_CODE) return reply(400, `An exit code is 0 to ${MAX_EXIT_CODE}`);
  if (runId !== undefined && !UUID.test(runId)) return reply(400, 'rid must be a UUID');
  receive({ ...ping, runId, output: await readOutput(request) });
  return reply(200, 'OK');
}

/** Needs no login: the secret in the path is all that a sender has, and is good for nothing else. */
export function mountPing(router: Router, monitor: CheckMonitor): void {
  router.mount(PING_PATH, (request) =>
    answer(monitor, request).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      return reply(error.status, error.message);
    }),
  );
}
