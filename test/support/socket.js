import { once } from 'node:events';
import { WebSocket } from 'ws';
import { DEADLINE_MS } from './wait.js';

/** A WebSocket that keeps what it receives, and can speak the SysAdm envelope. */
export class TestSocket {
  /** Everything received, parsed where it is JSON. */
  messages = [];
  #taken = new Set();
  #waiters = new Set();
  #lastId = 0;
  #closeCode;

  constructor(webSocket) {
    this.ws = webSocket;
    webSocket.on('error', () => undefined);
    webSocket.on('message', (data) => {
      const text = data.toString();
      this.messages.push(text.startsWith('{') ? JSON.parse(text) : text);
      for (const check of this.#waiters) check();
    });
    /** Resolves to `{ code, reason }`. */
    this.closed = new Promise((resolve) => {
      webSocket.on('close', (code, reason) => {
        this.#closeCode = code;
        for (const check of this.#waiters) check();
        resolve({ code, reason: reason.toString() });
      });
    });
  }

  /** `options` are those of `ws`, such as `origin`, `headers` and `localAddress`. */
  static async open(url, options) {
    const socket = new TestSocket(new WebSocket(url, { rejectUnauthorized: false, ...options }));
    await once(socket.ws, 'open');
    return socket;
  }

  /** The `args` of the SysAdm events so far, of one name if given. */
  events(name) {
    const isEvent = (message) =>
      message.namespace === 'events' && !['response', 'error'].includes(message.name);
    return this.messages
      .filter((message) => isEvent(message) && (!name || message.name === name))
      .map(({ args }) => args);
  }

  send(message) {
    this.ws.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  /** The first message, past or future, that matches and that no earlier call has returned. */
  next(matches = () => true, timeoutMs = DEADLINE_MS) {
    const failure = new Error();
    return new Promise((resolve, reject) => {
      let index = 0;
      const settle = (how, value) => {
        clearTimeout(timer);
        this.#waiters.delete(check);
        how(value);
      };
      const fail = (why) => {
        failure.message = `${why} before a message matched ${matches}; the last: ${JSON.stringify(this.messages.slice(-2)).slice(0, 1500)}`;
        settle(reject, failure);
      };
      const check = () => {
        for (; index < this.messages.length; index++) {
          if (this.#taken.has(index) || !matches(this.messages[index])) continue;
          this.#taken.add(index);
          return settle(resolve, this.messages[index]);
        }
        if (this.#closeCode !== undefined) fail(`The socket closed with ${this.#closeCode}`);
      };
      const timer = setTimeout(() => fail('Timed out'), timeoutMs);
      this.#waiters.add(check);
      check();
    });
  }

  /** The `args` of the next event of this name that matches. */
  async event(name, matches = () => true) {
    return (
      await this.next(
        (message) => message.namespace === 'events' && message.name === name && matches(message.args),
      )
    ).args;
  }

  /** Sends a request to `namespace/name`, and resolves to the whole reply, an error too. */
  request(path, args = '') {
    const [namespace, name] = path.split('/');
    const id = `request-${++this.#lastId}`;
    this.send({ namespace, name, id, args });
    return this.next((message) => message.id === id);
  }

  /** Resolves to the reply's `args`, and throws on an error. */
  async call(path, args) {
    const reply = await this.request(path, args);
    if (reply.name === 'error') throw Object.assign(new Error(`${path}: ${reply.args.detail}`), reply.args);
    return reply.args;
  }

  subscribe(topics, since) {
    return this.call('events/subscribe', since === undefined ? topics : { topics, since });
  }

  close() {
    this.ws.terminate();
    return this.closed;
  }
}
