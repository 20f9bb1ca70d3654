import { once } from 'node:events';
import { WebSocket } from 'ws';
import { answerChallenge } from '../../dist/platform/net/key-challenge.js';
import { until } from './wait.js';

/** A socket to a bridge that does only what a test tells it to. */
export class BridgePeer {
  /** From the bridge itself. */
  messages = [];
  /** Each `available_connections` that came. */
  lists = [];
  /** `{ from, body }` */
  frames = [];
  #lastId = 0;

  static async open(t, url, options = {}) {
    const peer = new BridgePeer(new WebSocket(url, { rejectUnauthorized: false, ...options }));
    t.teardown(() => peer.socket.terminate());
    await once(peer.socket, 'open');
    return peer;
  }

  /** Goes through the handshake as the stock programs do. */
  static async join(t, url, { role, key, checksums, ...options }) {
    const peer = await BridgePeer.open(t, url, options);
    peer.answer('sysadm_bridge_request_ident', { type: role });
    const reply = await peer.logIn(key);
    if (reply.name !== 'response') throw new Error(`The login failed: ${JSON.stringify(reply)}`);
    await peer.setChecksums(checksums);
    return peer;
  }

  constructor(socket) {
    this.socket = socket;
    this.closed = new Promise((resolve) => {
      socket.once('close', (code, reason) => resolve({ code, reason: String(reason) }));
    });
    socket.on('error', () => {});
    socket.on('message', (data) => {
      const text = String(data);
      if (!text.startsWith('{')) {
        const end = text.indexOf('\n');
        this.frames.push({ from: text.slice(0, end), body: text.slice(end + 1) });
        return;
      }
      const message = JSON.parse(text);
      this.messages.push(message);
      if (message.name === 'bridge') this.lists.push(message.args.available_connections);
    });
  }

  get list() {
    return this.lists.at(-1) ?? [];
  }

  async sees(count) {
    await until(() => this.list.length === count);
    return this.list;
  }

  call(namespace, name, args = '') {
    const id = `call${++this.#lastId}`;
    this.socket.send(JSON.stringify({ namespace, name, id, args }));
    return until(() => this.messages.find((message) => message.id === id));
  }

  /** Resolves when the bridge has handled all that was sent before, and has had its turn to announce. */
  async flush() {
    await this.call('rpc', 'identify');
    await this.call('rpc', 'identify');
  }

  answer(id, args) {
    this.socket.send(JSON.stringify({ namespace: 'rpc', name: 'response', id, args }));
  }

  async logIn(key, extra = {}) {
    const { args } = await this.call('rpc', 'auth_ssl');
    return this.call('rpc', 'auth_ssl', {
      encrypted_string: answerChallenge(args.test_string, key),
      ...extra,
    });
  }

  async setChecksums(checksums) {
    this.answer('bridge_request_list_keys', { md5_keys: checksums });
    await this.call('rpc', 'identify');
  }

  /** Resolves when the frame has left. */
  send(peerId, body) {
    return new Promise((resolve) => this.socket.send(`${peerId}\n${body}`, resolve));
  }

  errors() {
    return this.messages.filter(({ name }) => name === 'error').map(({ args }) => args);
  }
}
