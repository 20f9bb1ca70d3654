import { once } from 'node:events';
import { createServer, type Server as HttpsServer } from 'node:https';
import type { AddressInfo, Socket as TcpSocket } from 'node:net';
import type { Duplex } from 'node:stream';
import { normalizeAddress } from '../address.js';
import { closeSockets } from '../base-socket.js';
import { ConnectionLimit } from '../connection-limit.js';
import type { Certificate, Endpoint, EngineOptions, Peer, Server, Socket } from '../types.js';
import { serveSite } from './serve.js';

const TIMEOUTS = {
  handshakeTimeout: 30_000,
  headersTimeout: 30_000,
  keepAliveTimeout: 30_000,
  requestTimeout: 600_000,
};
const LISTEN_BACKLOG = 4096;

const peers = new WeakMap<Duplex, Peer>();

function peerOf(stream: Duplex): Peer {
  const tcp = stream as TcpSocket;
  const peer = peers.get(stream) ?? {
    address: normalizeAddress(tcp.remoteAddress ?? ''),
    port: tcp.remotePort,
    localPort: tcp.localPort,
    isConnected: () => !stream.destroyed,
  };
  peers.set(stream, peer);
  return peer;
}

/** The portable engine: `node:https` and `ws`. */
export class NodeServer implements Server {
  readonly #options: EngineOptions;
  readonly #listeners: { server: HttpsServer; sockets: Set<Socket> }[] = [];
  #certificate: Certificate;
  #limit: ConnectionLimit | undefined;
  #connections = 0;

  constructor(options: EngineOptions) {
    this.#options = options;
    this.#certificate = options.certificate;
  }

  async listen({ address, port }: Endpoint): Promise<number> {
    const { site, log } = this.#options;
    const { cert, key } = this.#certificate;
    const server = createServer({ cert, key, noDelay: true, ...TIMEOUTS });
    this.#limitConnections(server, (this.#limit ??= await ConnectionLimit.read(log)));
    const sockets = serveSite(server, site, log, peerOf);
    await once(server.listen({ host: address, port, backlog: LISTEN_BACKLOG }), 'listening');
    server.on('error', (err) => log.error({ err }, 'Cannot accept a connection'));
    this.#listeners.push({ server, sockets });
    return (server.address() as AddressInfo).port;
  }

  useCertificate(certificate: Certificate): Promise<void> {
    this.#certificate = certificate;
    for (const { server } of this.#listeners)
      server.setSecureContext({ cert: certificate.cert, key: certificate.key });
    return Promise.resolve();
  }

  async close(): Promise<void> {
    for (const { server } of this.#listeners) server.close();
    await Promise.all(this.#listeners.map(({ sockets }) => closeSockets(sockets)));
    for (const { server } of this.#listeners) server.closeAllConnections();
  }

  /** Counts over all ports, from the accept on, so also those that never finish a handshake. */
  #limitConnections(server: HttpsServer, limit: ConnectionLimit): void {
    const [startTls] = server.listeners('connection') as ((connection: Duplex) => void)[];
    const forget = (): number => this.#connections--;
    server.removeAllListeners('connection').on('connection', (connection) => {
      if (this.#connections >= limit.connections) {
        connection.destroy();
        return limit.reportRefusal();
      }
      this.#connections++;
      startTls?.call(server, connection.once('close', forget));
    });
  }
}
