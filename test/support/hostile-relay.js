import { once } from 'node:events';
import { createServer } from 'node:https';
import { WebSocketServer } from 'ws';
import { makeIdentity } from './bridge.js';

const envelope = (namespace, name, id, args) => JSON.stringify({ namespace, name, id, args });

/** A bridge that its peers have pinned and should not trust: it lets all in, records all, and sends what it likes. */
export class HostileRelay {
  /** Every text that any peer sent. */
  heard = [];
  /** Every relayed frame, as `{ from, to, body }`. */
  frames = [];
  /** Returns the bodies to deliver in place of a frame. */
  tamper = ({ body }) => [body];
  /** The `test_string` for the next logins. */
  challenge = 'a'.repeat(40);
  /** The real peers by id, as `{ role, socket, proof }`. */
  peers = new Map();
  #puppets = new Map();
  #lastId = 0;

  static async start(t) {
    const relay = new HostileRelay();
    const identity = await makeIdentity();
    const server = createServer(identity.tunnel);
    new WebSocketServer({ server }).on('connection', (socket) => relay.#accept(socket));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    t.teardown(() => {
      for (const { socket } of relay.peers.values()) socket.terminate();
      server.close();
    });
    return Object.assign(relay, { url: `wss://127.0.0.1:${server.address().port}`, pin: identity.pin });
  }

  idOf(role) {
    return [...this.peers].findLast(([, peer]) => peer.role === role && peer.isListed)?.[0];
  }

  deliver(from, to, body) {
    if (this.#puppets.has(to)) this.#puppets.get(to).onFrame(from, body);
    else this.peers.get(to)?.socket.send(`${from}\n${body}`);
  }

  /** Lists a peer that is the relay itself. */
  addPuppet(t, role, onFrame = () => {}) {
    const id = `puppet${++this.#lastId}`;
    this.#puppets.set(id, { role, isListed: true, onFrame });
    this.#announce();
    t.teardown(() => {
      this.#puppets.delete(id);
      this.#announce();
    });
    return id;
  }

  #accept(socket) {
    const id = `peer${++this.#lastId}`;
    const peer = { socket };
    this.peers.set(id, peer);
    socket.on('error', () => {});
    socket.on('close', () => {
      this.peers.delete(id);
      this.#announce();
    });
    socket.on('message', (data) => {
      const text = String(data);
      this.heard.push(text);
      if (text.startsWith('{')) return this.#answer(peer, JSON.parse(text));
      const frame = {
        from: id,
        to: text.slice(0, text.indexOf('\n')),
        body: text.slice(text.indexOf('\n') + 1),
      };
      this.frames.push(frame);
      for (const body of this.tamper(frame)) this.deliver(id, frame.to, body);
    });
    socket.send(envelope('rpc', 'identify', 'sysadm_bridge_request_ident', ''));
  }

  #answer(peer, { name, id, args }) {
    if (id === 'sysadm_bridge_request_ident') {
      peer.role = args.type;
    } else if (id === 'bridge_request_list_keys') {
      Object.assign(peer, { isListed: true, checksums: args.md5_keys });
      this.#announce();
    } else if (name === 'auth_ssl' && !args.encrypted_string) {
      peer.socket.send(envelope('rpc', 'response', id, { test_string: this.challenge }));
    } else if (name === 'auth_ssl') {
      peer.proof = args.encrypted_string;
      peer.socket.send(envelope('rpc', 'response', id, ['token', 300]));
      peer.socket.send(
        envelope('rpc', 'settings', 'bridge_request_list_keys', { action: 'list_ssl_checksums' }),
      );
    }
  }

  #announce() {
    const everyone = [...this.#puppets, ...this.peers].filter(([, { isListed }]) => isListed);
    for (const [, { role, socket }] of everyone) {
      const others = everyone.filter(([, other]) => other.role !== role).map(([id]) => id);
      socket?.send(envelope('events', 'bridge', '', { available_connections: others }));
    }
  }
}
