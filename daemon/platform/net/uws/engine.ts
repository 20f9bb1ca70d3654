import { closeSockets } from '../base-socket.js';
import { ConnectionLimit } from '../connection-limit.js';
import { MAX_BACKLOG_BYTES, MAX_FRAME_BYTES } from '../limits.js';
import { probePort } from '../listen.js';
import { settle } from '../responses.js';
import type { Certificate, Endpoint, EngineOptions, Server } from '../types.js';
import type { Uws, UwsApp, UwsBehavior, UwsResponse } from './binding.js';
import { UwsExchange, type UwsPeer } from './exchange.js';
import { DescriptorReserve } from './reserve.js';
import { UwsSocket } from './socket.js';

interface SocketData {
  readonly peer: UwsPeer;
  opened?: (socket: UwsSocket) => void;
  socket?: UwsSocket;
}

/**
 * No server may run inside this cork. Until uWebSockets' fix #1929, `cork` ends by reading HTTP state from memory
 * that the upgrade has freed, and it closes the new socket if an allocation has put the wrong bits there.
 */
function openSocket(
  out: UwsResponse,
  { peer, headers }: UwsExchange,
  context: unknown,
): UwsSocket | undefined {
  const { 'sec-websocket-key': key = '', 'sec-websocket-protocol': protocol = '' } = headers;
  let socket: UwsSocket | undefined;
  const data: SocketData = { peer, opened: (opened) => (socket = opened) };
  out.cork(() => out.upgrade(data, key, protocol, '', context));
  return socket;
}

interface Listener {
  readonly endpoint: Endpoint;
  app: UwsApp;
  /** None while connections are refused. */
  handle: object | undefined;
}

/** The fast engine. */
export class UwsServer implements Server {
  readonly #uws: Uws;
  readonly #options: EngineOptions;
  readonly #sockets = new Set<UwsSocket>();
  /** Those of earlier certificates too, whose connections go on. */
  readonly #apps: UwsApp[] = [];
  #listeners: Listener[] = [];
  #reserve: DescriptorReserve | undefined;
  #certificate: Certificate;

  constructor(uws: Uws, options: EngineOptions) {
    this.#uws = uws;
    this.#options = options;
    this.#certificate = options.certificate;
  }

  async listen(wanted: Endpoint): Promise<number> {
    // uWebSockets.js does not say why it cannot listen, so Node tries first. This also settles port 0.
    const endpoint = { address: wanted.address, port: await probePort(wanted) };
    const app = this.#createApp(endpoint.port);
    this.#listeners.push({ endpoint, app, handle: this.#bind(app, endpoint) });
    this.#reserve ??= new DescriptorReserve(await ConnectionLimit.read(this.#options.log), {
      close: () => this.#closePorts(),
      reopen: () => this.#reopenPorts(),
    });
    return endpoint.port;
  }

  /** An app cannot change its certificate, so a new app takes over each port within one turn of the loop. */
  useCertificate(certificate: Certificate): Promise<void> {
    this.#certificate = certificate;
    for (const listener of this.#listeners) {
      listener.app = this.#createApp(listener.endpoint.port);
      if (listener.handle === undefined) continue;
      this.#uws.us_listen_socket_close(listener.handle);
      listener.handle = undefined;
      listener.handle = this.#bind(listener.app, listener.endpoint);
    }
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.#reserve?.stop();
    this.#closePorts();
    this.#listeners = [];
    await closeSockets(this.#sockets);
    for (const app of this.#apps.splice(0)) app.close();
  }

  #closePorts(): void {
    for (const listener of this.#listeners) {
      if (listener.handle !== undefined) this.#uws.us_listen_socket_close(listener.handle);
      listener.handle = undefined;
    }
  }

  #reopenPorts(): boolean {
    try {
      for (const listener of this.#listeners) listener.handle = this.#bind(listener.app, listener.endpoint);
      return true;
    } catch {
      this.#closePorts();
      return false;
    }
  }

  #bind(app: UwsApp, { address, port }: Endpoint): object {
    let handle: object | false = false;
    // Without this option a second daemon would share the port instead of failing.
    app.listen(address, port, this.#uws.LIBUS_LISTEN_EXCLUSIVE_PORT, (listener) => (handle = listener));
    if (!handle) throw Object.assign(new Error('the port was taken just now'), { code: 'EADDRINUSE' });
    return handle;
  }

  #createApp(port: number): UwsApp {
    const { site, log } = this.#options;
    const app = this.#uws.SSLApp({
      cert_file_name: this.#certificate.certFile,
      key_file_name: this.#certificate.keyFile,
      ssl_prefer_low_memory_usage: true,
    });
    this.#apps.push(app);
    return app.ws('/*', this.#socketBehavior(port)).any('/*', (out, request) => {
      const exchange = new UwsExchange(out, request, port);
      settle(
        log,
        () => site.request(exchange),
        (response) => exchange.respond(response),
      );
      exchange.hold();
    });
  }

  #socketBehavior(port: number): UwsBehavior<SocketData> {
    const { site, log } = this.#options;
    return {
      maxPayloadLength: MAX_FRAME_BYTES,
      // 0 turns off the engine's own dropping of messages and its timers: servers decide both.
      maxBackpressure: 0,
      idleTimeout: 0,
      sendPingsAutomatically: false,
      upgrade(out, request, context) {
        const exchange = new UwsExchange(out, request, port);
        exchange.hold();
        settle(
          log,
          () => site.upgrade(exchange),
          (outcome) => {
            if (typeof outcome !== 'function') exchange.respond(outcome);
            else if (exchange.peer.connected) openSocket(out, exchange, context)?.handleOpen(outcome);
          },
        );
      },
      open: (native) => {
        const data = native.getUserData();
        data.socket = new UwsSocket(native, data.peer, log);
        this.#sockets.add(data.socket);
        data.opened?.(data.socket);
        data.opened = undefined;
      },
      message: (native, message) => native.getUserData().socket?.receive(Buffer.from(message).toString()),
      // The engine answers pings itself, so a peer that only pings and never reads would pile up pongs.
      ping: (native) => native.getBufferedAmount() > 8 * MAX_BACKLOG_BYTES && native.close(),
      pong: (native, payload) => native.getUserData().socket?.handlePong(Buffer.from(payload).toString()),
      drain: (native) => native.getUserData().socket?.handleDrain(),
      close: (native) => {
        const { peer, socket } = native.getUserData();
        peer.connected = false;
        if (socket === undefined) return;
        this.#sockets.delete(socket);
        socket.handleNativeClose();
      },
    };
  }
}
