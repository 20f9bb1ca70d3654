import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { addressFromBytes } from '../address.js';
import { BodyCollector } from '../body.js';
import { mayHaveBody } from '../responses.js';
import type { HttpRequest, HttpResponse, Peer } from '../types.js';
import type { UwsRequest, UwsResponse } from './binding.js';

/** uWebSockets.js pushes a body at us. Past this, reading waits until a handler says how much it takes. */
const MAX_UNCLAIMED_BYTES = 1024 * 1024;

export class UwsPeer implements Peer {
  connected = true;

  constructor(
    readonly address: string,
    readonly port: number | undefined,
    readonly localPort: number,
  ) {}

  isConnected(): boolean {
    return this.connected;
  }
}

/** One request and its response. It copies what the engine frees, and stays off a response that is gone. */
export class UwsExchange implements HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: URLSearchParams;
  readonly headers: Record<string, string | undefined> = {};
  readonly peer: UwsPeer;
  #collector: BodyCollector | undefined;
  #isPaused = false;
  #stream: Readable | undefined;

  constructor(
    private readonly out: UwsResponse,
    request: UwsRequest,
    localPort: number,
  ) {
    this.method = request.getCaseSensitiveMethod();
    this.path = request.getUrl();
    this.query = new URLSearchParams(request.getQuery());
    request.forEach((name, value) => (this.headers[name] ??= value));
    this.peer = new UwsPeer(
      addressFromBytes(Buffer.from(out.getRemoteAddress())),
      out.getRemotePort?.(),
      localPort,
    );
    out.onAborted(() => {
      this.peer.connected = false;
      this.#collector?.abandon();
      this.#stream?.destroy();
    });
    if (Number(this.headers['content-length']) > 0 || this.headers['transfer-encoding'] !== undefined)
      this.#collect();
  }

  body(limit: number): Promise<Buffer> {
    const body =
      this.#collector?.read(limit, this.headers['content-length']) ?? Promise.resolve(Buffer.alloc(0));
    this.#resume();
    return body;
  }

  respond({ status, headers, body = '' }: HttpResponse): void {
    const { out } = this;
    const isStream = body instanceof Readable;
    const sendsBody = this.peer.connected && this.method !== 'HEAD' && mayHaveBody(status);
    if (isStream && !sendsBody) body.destroy();
    if (!this.peer.connected) return;
    this.#collector?.abandon();
    this.#resume();
    out.cork(() => {
      out.writeStatus(`${status} ${STATUS_CODES[status]}`);
      for (const name in headers) out.writeHeader(name, headers[name] ?? '');
      // Told a length, endWithoutBody leaves the response open, and the next request cuts the connection.
      if (!sendsBody && !isStream && mayHaveBody(status))
        out.writeHeader('Content-Length', String(Buffer.byteLength(body)));
      if (!sendsBody) out.endWithoutBody();
      else if (isStream) this.#pipe(body);
      else out.end(body);
    });
  }

  #collect(): void {
    const collector = (this.#collector = new BodyCollector());
    this.out.onData((chunk, isLast) => {
      collector.add(Buffer.from(new Uint8Array(chunk)));
      if (isLast) collector.complete();
      if (collector.unclaimed > MAX_UNCLAIMED_BYTES && !this.#isPaused) {
        this.#isPaused = true;
        this.out.pause();
      }
    });
  }

  #resume(): void {
    if (this.#isPaused && this.peer.connected) this.out.resume();
    this.#isPaused = false;
  }

  #pipe(stream: Readable): void {
    const { out, peer } = this;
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
