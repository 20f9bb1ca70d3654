import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { addressFromBytes } from '../address.js';
import { BodyCollector } from '../body.js';
import { mayHaveBody } from '../responses.js';
import type { HttpRequest, HttpResponse, Peer } from '../types.js';
import type { UwsRequest, UwsResponse } from './binding.js';

/** uWebSockets.js pushes a body at us. Past this, reading waits until a handler says how much it takes. */
const MAX_UNCLAIMED_BYTES = 1024 * 1024;

/** Asking the engine for an address costs a fifth of a small request, so it waits until somebody wants it. */
export class UwsPeer implements Peer {
  connected = true;
  #source: UwsResponse | Pick<Peer, 'address' | 'port'>;

  constructor(
    out: UwsResponse,
    readonly localPort: number,
  ) {
    this.#source = out;
  }

  get address(): string {
    return this.remember().address;
  }

  get port(): number | undefined {
    return this.remember().port;
  }

  /** The engine tells only while the response is open. */
  remember(): Pick<Peer, 'address' | 'port'> {
    const source = this.#source;
    if ('address' in source) return source;
    const address = addressFromBytes(Buffer.from(source.getRemoteAddress()));
    return (this.#source = { address, port: source.getRemotePort?.() });
  }

  isConnected(): boolean {
    return this.connected;
  }
}

/** One request and its response. It copies what the engine frees, and stays off a response that is gone. */
export class UwsExchange implements HttpRequest {
  readonly #out: UwsResponse;
  readonly method: string;
  readonly path: string;
  readonly headers: Record<string, string | undefined> = {};
  readonly peer: UwsPeer;
  readonly queryText: string;
  #query: URLSearchParams | undefined;
  #isOver = false;
  #isHeld = false;
  #collector: BodyCollector | undefined;
  #isPaused = false;
  #stream: Readable | undefined;

  constructor(out: UwsResponse, request: UwsRequest, localPort: number) {
    this.#out = out;
    this.method = request.getCaseSensitiveMethod();
    this.path = request.getUrl();
    this.queryText = request.getQuery() ?? '';
    request.forEach((name, value) => {
      const earlier = this.headers[name];
      // A proxy may add a line of its own after the client's.
      this.headers[name] =
        earlier !== undefined && name === 'x-forwarded-for' ? `${earlier}, ${value}` : (earlier ?? value);
    });
    this.peer = new UwsPeer(out, localPort);
    if (Number(this.headers['content-length']) > 0 || this.headers['transfer-encoding'] !== undefined)
      this.#collect();
  }

  get query(): URLSearchParams {
    return (this.#query ??= new URLSearchParams(this.queryText));
  }

  /** Call before the engine's handler returns. A request that is answered by then is spared this cost. */
  hold(): void {
    if (this.#isOver || this.#isHeld) return;
    this.#isHeld = true;
    this.peer.remember();
    this.#out.onAborted(() => {
      this.peer.connected = false;
      this.#collector?.abandon();
      this.#stream?.destroy();
    });
  }

  body(limit: number): Promise<Buffer> {
    const body =
      this.#collector?.read(limit, this.headers['content-length']) ?? Promise.resolve(Buffer.alloc(0));
    this.#resume();
    return body;
  }

  respond(response: HttpResponse): void {
    if (!this.peer.connected) {
      if (response.body instanceof Readable) response.body.destroy();
      return;
    }
    this.#collector?.abandon();
    this.#resume();
    // Within its handler the engine has corked the socket already.
    if (this.#isHeld) this.#out.cork(() => this.#write(response));
    else this.#write(response);
  }

  #write({ status, headers, body = '' }: HttpResponse): void {
    const out = this.#out;
    const isStream = body instanceof Readable;
    if (status !== 200) out.writeStatus(`${status} ${STATUS_CODES[status]}`);
    for (const name in headers) out.writeHeader(name, headers[name] ?? '');
    if (this.method === 'HEAD' || !mayHaveBody(status)) {
      if (isStream) body.destroy();
      // Told a length, endWithoutBody leaves the response open, and the next request cuts the connection.
      else if (mayHaveBody(status)) out.writeHeader('Content-Length', String(Buffer.byteLength(body)));
      out.endWithoutBody();
    } else if (isStream) return this.#pipe(body);
    else out.end(body);
    this.#isOver = true;
  }

  #collect(): void {
    const collector = (this.#collector = new BodyCollector());
    this.#out.onData((chunk, isLast) => {
      collector.add(Buffer.from(new Uint8Array(chunk)));
      if (isLast) collector.complete();
      if (collector.unclaimed > MAX_UNCLAIMED_BYTES && !this.#isPaused) {
        this.#isPaused = true;
        this.#out.pause();
      }
    });
  }

  #resume(): void {
    if (this.#isPaused && this.peer.connected) this.#out.resume();
    this.#isPaused = false;
  }

  #pipe(stream: Readable): void {
    const out = this.#out;
    const { peer } = this;
    this.#stream = stream;
    out.onWritable(() => {
      stream.resume();
      return true;
    });
    stream.on('data', (chunk: Buffer | string) => {
      if (peer.connected && chunk.length > 0) out.cork(() => out.write(chunk) || stream.pause());
    });
    stream.on('end', () => peer.connected && out.cork(() => out.end()));
    stream.on('error', () => undefined);
    stream.on('close', () => peer.connected && !stream.readableEnded && out.close());
  }
}
