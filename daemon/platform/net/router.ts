import { jsonResponse } from './responses.js';
import type { HttpRequest, Site } from './types.js';

interface Mount {
  readonly prefix: string;
  readonly handle: Site['request'];
}

/** Sends each request to the server that owns its path. */
export class Router implements Site {
  readonly #mounts: Mount[] = [];
  readonly #sockets = new Map<string, Site['upgrade']>();

  /** Serves `prefix` and every path below it. The longest prefix wins, so `/` gets what is left. */
  mount(prefix: string, handle: Site['request']): void {
    this.#mounts.push({ prefix: prefix.replace(/\/$/, ''), handle });
    this.#mounts.sort((a, b) => b.prefix.length - a.prefix.length);
  }

  /** Serves WebSockets at `path`, with or without a trailing slash. */
  socket(path: string, handle: Site['upgrade']): void {
    this.#sockets.set(path.replace(/\/$/, ''), handle);
  }

  request(request: HttpRequest): ReturnType<Site['request']> {
    const { path } = request;
    for (const { prefix, handle } of this.#mounts) {
      if (path.startsWith(prefix) && (path.length === prefix.length || path[prefix.length] === '/'))
        return handle(request);
    }
    return jsonResponse(404, { error: 'Nothing is served at this path' });
  }

  upgrade(request: HttpRequest): ReturnType<Site['upgrade']> {
    const handle = this.#sockets.get(request.path.replace(/\/$/, ''));
    return handle ? handle(request) : jsonResponse(404, { error: 'No WebSocket is served at this path' });
  }
}
