import type { Readable } from 'node:stream';
import type { Logger } from 'pino';
import type { Batch } from './batch.js';

/** The other end of a connection. */
export interface Peer {
  /** An IP address in its shortest form, with IPv4 never written as IPv6; for a relayed peer, a label. */
  readonly address: string;
  /** Unknown on builds of uWebSockets.js that do not tell it. */
  readonly port?: number;
  /** Our port that it connected to; absent for a relayed peer. */
  readonly localPort?: number;
  /** Set for a peer behind a bridge, with the checksum of the key that it proved, if any. */
  readonly relay?: { readonly provenKey?: string };
  /** Set for a peer behind one of TRUSTED_PROXIES: the address of the proxy. */
  readonly proxy?: string;
  /** False once the connection has ended. */
  isConnected(): boolean;
}

export interface HttpRequest {
  /** In capitals. */
  readonly method: string;
  /** Still percent-encoded, without the query. */
  readonly path: string;
  readonly query: URLSearchParams;
  /** The query as it was sent, without the `?`. */
  readonly queryText: string;
  /** Names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly peer: Peer;
  /** Reads the body, once. Past `limit` bytes it rejects with a `tooLarge` refusal, without reading the rest. */
  body(limit: number): Promise<Buffer>;
}

export interface HttpResponse {
  readonly status: number;
  /** Without Content-Length, which the engine sets. */
  readonly headers?: Readonly<Record<string, string>>;
  /** A stream is sent with backpressure and destroyed if the client leaves. If it fails, the connection is cut. */
  readonly body?: string | Buffer | Readable;
}

/** An open WebSocket. Every method is safe to call after it has closed. */
export interface Socket {
  readonly peer: Peer;
  /** Sends one text frame. */
  send(text: string): void;
  /** Sends each message of the batch as a text frame, in one write. */
  sendBatch(batch: Batch): void;
  /** Bytes that were sent but have not left this process. */
  buffered(): number;
  /** Resolves when nothing is buffered, or the socket has closed. */
  drained(): Promise<void>;
  /** The pong brings the payload back. */
  ping(payload?: string): void;
  /** Closes after what is buffered, or cuts the link if the peer does not take it. */
  close(code: number, reason: string): void;
  terminate(): void;
}

export interface SocketListener {
  /** Binary frames arrive decoded as UTF-8. */
  onMessage(text: string): void;
  onPong?(payload: string): void;
  /** Called exactly once, and soon after `close` even if the peer is slow. No message follows it. */
  onClose(): void;
}

/** Takes over a socket whose upgrade was accepted. */
export type SocketAcceptor = (socket: Socket) => SocketListener;

/** What an engine serves. */
export interface Site {
  request(request: HttpRequest): HttpResponse | Promise<HttpResponse>;
  /** A response refuses the upgrade. */
  upgrade(request: HttpRequest): SocketAcceptor | HttpResponse | Promise<SocketAcceptor | HttpResponse>;
}

export interface Certificate {
  readonly cert: string;
  readonly key: string;
  /** The same as files, since uWebSockets.js reads nothing else. */
  readonly certFile: string;
  readonly keyFile: string;
}

export interface Endpoint {
  readonly address: string;
  /** 0 asks for any free port. */
  readonly port: number;
}

export interface EngineOptions {
  readonly log: Logger;
  readonly site: Site;
  readonly certificate: Certificate;
}

export interface Server {
  /** Resolves to the port that was bound. */
  listen(endpoint: Endpoint): Promise<number>;
  /** New connections get this certificate; open ones go on. */
  useCertificate(certificate: Certificate): Promise<void>;
  /** Stops listening and closes every socket with code 1001. */
  close(): Promise<void>;
}

export interface Engine {
  readonly name: 'uws' | 'node';
  /** Why this one was chosen, for the start-up log. */
  readonly reason: string;
  createServer(options: EngineOptions): Server;
}
