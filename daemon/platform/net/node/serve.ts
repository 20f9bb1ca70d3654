import { createServer, type Server as HttpServer } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import { WebSocketServer } from 'ws';
import { closeSockets } from '../base-socket.js';
import { MAX_FRAME_BYTES } from '../limits.js';
import { settle } from '../responses.js';
import type { Peer, Site, Socket } from '../types.js';
import { refuseUpgrade, toRequest, writeResponse } from './exchange.js';
import { NodeSocket } from './socket.js';

/** Answers the requests and upgrades of one of Node's servers. Returns its open WebSockets. */
export function serveSite(
  server: HttpServer,
  site: Site,
  log: Logger,
  peerOf: (stream: Duplex) => Peer,
): Set<Socket> {
  const sockets = new Set<Socket>();
  const upgrader = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    perMessageDeflate: false,
    autoPong: false,
    maxPayload: MAX_FRAME_BYTES,
  });

  server.on('request', (message, out) => {
    const request = toRequest(message, peerOf(message.socket));
    settle(
      log,
      () => site.request(request),
      (response) => writeResponse(out, response),
    );
  });

  server.on('upgrade', (message, stream, head) => {
    stream.on('error', () => stream.destroy());
    const request = toRequest(message, peerOf(stream));
    settle(
      log,
      () => site.upgrade(request),
      (outcome) => {
        if (typeof outcome !== 'function') return refuseUpgrade(stream, outcome);
        upgrader.handleUpgrade(message, stream, head, (webSocket) => {
          const socket = new NodeSocket(webSocket, stream, request.peer, log);
          sockets.add(socket);
          webSocket.on('close', () => sockets.delete(socket));
          socket.handleOpen(outcome);
        });
      },
    );
  });
  return sockets;
}

export interface StreamServer {
  /** Serves HTTP and WebSocket on a stream that is already decrypted. */
  accept(stream: Duplex, peer: Peer): void;
  close(): Promise<void>;
}

/** A server with no port, for connections that arrive through a bridge. */
export function createStreamServer(site: Site, log: Logger): StreamServer {
  const peers = new WeakMap<Duplex, Peer>();
  const server = createServer();
  const sockets = serveSite(server, site, log, (stream) => peers.get(stream) as Peer);
  return {
    accept(stream, peer) {
      peers.set(stream, peer);
      server.emit('connection', stream);
    },
    close: () => closeSockets(sockets),
  };
}
