import { once } from 'node:events';
import { Agent, type IncomingMessage, request as httpRequest } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocket } from 'ws';
import type {
  SocketHandlers,
  Transport,
  TransportRequest,
  TransportResponse,
  TransportSocket,
} from './transport.js';

const HANDSHAKE_TIMEOUT_MS = 30_000;
/** Below the 10 s after which uWebSockets.js drops an idle connection, so that we never write into a closing one. */
const KEEP_ALIVE_MS = 4000;

/** Makes streams to one daemon that are already secured and checked. */
export interface Dialer {
  readonly dial: () => Promise<Duplex>;
  readonly close?: () => void;
}

class DialingAgent extends Agent {
  readonly #dialer: Dialer;

  constructor(dialer: Dialer) {
    super({ keepAlive: true, timeout: KEEP_ALIVE_MS });
    this.#dialer = dialer;
  }

  override createConnection(
    _options: unknown,
    done: (error: Error | null, stream: Duplex) => void,
  ): undefined {
    this.#dialer.dial().then(
      (stream) => done(null, stream),
      (error: Error) => done(error, undefined as never),
    );
  }
}

/** HTTP and WebSocket over a dialer's streams, whether they go straight to the daemon or through a bridge. */
export class NodeTransport implements Transport {
  readonly #dialer: Dialer;
  readonly #host: string;
  readonly #agent: Agent;

  constructor(dialer: Dialer, host = 'deckhand') {
    this.#dialer = dialer;
    this.#host = host;
    this.#agent = new DialingAgent(dialer);
  }

  async request({ method, path, headers, body }: TransportRequest): Promise<TransportResponse> {
    const length = body === undefined ? {} : { 'Content-Length': Buffer.byteLength(body) };
    const outgoing = httpRequest({
      method,
      path,
      agent: this.#agent,
      headers: { Host: this.#host, ...headers, ...length },
    });
    // A broken tunnel fails a request twice, and a fault after the response shows in its body.
    outgoing.on('error', () => undefined);
    const [response] = (await once(outgoing.end(body), 'response')) as [IncomingMessage];
    return {
      status: response.statusCode ?? 0,
      header: (name) => response.headers[name.toLowerCase()]?.toString(),
      body: response,
    };
  }

  async openSocket(path: string, handlers: SocketHandlers): Promise<TransportSocket> {
    const stream = await this.#dialer.dial();
    const socket = new WebSocket(`ws://${this.#host}${path}`, {
      createConnection: (() => stream) as never,
      perMessageDeflate: false,
    });
    const timer = setTimeout(() => socket.terminate(), HANDSHAKE_TIMEOUT_MS);
    socket.on('error', () => undefined);
    socket.on('message', (data: Buffer) => handlers.onMessage(data.toString()));
    socket.on('open', () => socket.on('close', (code, reason) => handlers.onClose(code, reason.toString())));
    await once(socket, 'open').finally(() => clearTimeout(timer));
    return { send: (text) => socket.send(text), close: () => socket.terminate() };
  }

  close(): void {
    this.#agent.destroy();
    this.#dialer.close?.();
  }
}
