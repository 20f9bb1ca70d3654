import { createRequire } from 'node:module';
import { errorMessage } from '../../../common/errors.js';

// The part of uWebSockets.js that we use. It is an optional dependency, so the build cannot rely on its own types.

export interface UwsWebSocket<Data> {
  getUserData(): Data;
  send(text: string | ArrayBuffer): number;
  ping(payload: string): number;
  cork(writes: () => void): unknown;
  getBufferedAmount(): number;
  end(code: number, reason: string): void;
  close(): void;
}

/** Valid only until the handler returns. */
export interface UwsRequest {
  getCaseSensitiveMethod(): string;
  getUrl(): string;
  getQuery(): string | undefined;
  forEach(visit: (name: string, value: string) => void): void;
}

/** Throws when used after the response has ended or the client has left. */
export interface UwsResponse {
  getRemoteAddress(): ArrayBuffer;
  getRemotePort?(): number;
  onAborted(handler: () => void): unknown;
  onData(handler: (chunk: ArrayBuffer, isLast: boolean) => void): unknown;
  onWritable(handler: () => boolean): unknown;
  pause(): void;
  resume(): void;
  cork(writes: () => void): unknown;
  writeStatus(status: string): unknown;
  writeHeader(name: string, value: string): unknown;
  write(chunk: string | Buffer): boolean;
  end(body?: string | Buffer): unknown;
  endWithoutBody(): unknown;
  close(): unknown;
  upgrade(data: object, key: string, protocol: string, extensions: string, context: unknown): void;
}

export interface UwsBehavior<Data> {
  maxPayloadLength: number;
  maxBackpressure: number;
  idleTimeout: number;
  sendPingsAutomatically: boolean;
  upgrade(response: UwsResponse, request: UwsRequest, context: unknown): void;
  open(socket: UwsWebSocket<Data>): void;
  message(socket: UwsWebSocket<Data>, message: ArrayBuffer): void;
  ping(socket: UwsWebSocket<Data>): void;
  pong(socket: UwsWebSocket<Data>, payload: ArrayBuffer): void;
  drain(socket: UwsWebSocket<Data>): void;
  close(socket: UwsWebSocket<Data>): void;
}

export interface UwsApp {
  ws<Data>(pattern: string, behavior: UwsBehavior<Data>): UwsApp;
  any(pattern: string, handler: (response: UwsResponse, request: UwsRequest) => void): UwsApp;
  listen(host: string, port: number, options: number, done: (listener: object | false) => void): UwsApp;
  close(): unknown;
}

export interface Uws {
  SSLApp(options: {
    cert_file_name: string;
    key_file_name: string;
    ssl_prefer_low_memory_usage: boolean;
  }): UwsApp;
  us_listen_socket_close(listener: object): void;
  LIBUS_LISTEN_EXCLUSIVE_PORT: number;
}

const { platform, arch, versions } = process;

/** The npm copy is loaded by its binary, because its entry file silently falls back to a shim with no TLS. */
const BUILDS = [
  { origin: 'the upstream build', id: 'uWebSockets.js' },
  {
    origin: 'the npm build',
    id: `@trufflesuite/uws-js-unofficial/binaries/uws_${platform}_${arch}_${versions.modules}.node`,
  },
];

export function loadUws(): { uws: Uws; origin: string } | { failure: string } {
  const require = createRequire(import.meta.url);
  let failure = `no build of uWebSockets.js is installed for Node ${versions.node} on ${platform} ${arch}`;
  for (const { origin, id } of BUILDS) {
    try {
      return { uws: require(id) as Uws, origin };
    } catch (error) {
      const [firstLine = ''] = errorMessage(error).split('\n');
      if (!firstLine.startsWith('Cannot find module'))
        failure = `${origin} of uWebSockets.js does not load (${firstLine})`;
    }
  }
  return { failure };
}
