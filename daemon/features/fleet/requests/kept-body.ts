import type { HttpRequest } from '../../../platform/net/types.js';

/** Lets a body be read twice: here, to see which host it names, and again to be sent there. */
export function keepingBody(request: HttpRequest): HttpRequest {
  const { method, path, query, queryText, headers, peer } = request;
  let body: Promise<Buffer> | undefined;
  return { method, path, query, queryText, headers, peer, body: (limit) => (body ??= request.body(limit)) };
}
