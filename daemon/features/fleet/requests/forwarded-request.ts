import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { HttpRequest, Peer } from '../../../platform/net/types.js';
import type { Caller } from '../../auth/caller.js';
import type { RequestHead } from './frames.js';

/** A request that another daemon of the fleet has let in. It has a caller in place of a key. */
export class ForwardedRequest implements HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: URLSearchParams;
  readonly queryText: string;
  readonly headers: HttpRequest['headers'];
  readonly peer: Peer;
  readonly caller: Caller;
  readonly #body: Buffer;

  constructor(head: RequestHead, body: Buffer, isConnected: () => boolean) {
    this.method = head.method;
    this.path = head.path;
    this.query = new URLSearchParams(head.queryText);
    this.queryText = head.queryText;
    this.headers = { ...head.headers, 'content-length': String(body.length) };
    this.peer = { address: head.address, isConnected };
    this.caller = head.caller;
    this.#body = body;
  }

  body(limit: number): Promise<Buffer> {
    return this.#body.length > limit
      ? Promise.reject(new Refusal('tooLarge', phrase`The request body is larger than ${limit} bytes`))
      : Promise.resolve(this.#body);
  }
}
