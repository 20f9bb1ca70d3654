import type { KeyObject } from 'node:crypto';
import type { TLSSocket } from 'node:tls';
import { WebSocket } from 'ws';
import { errorMessage } from '../../../common/errors.js';
import { MAX_FRAME_BYTES } from '../../net/limits.js';
import {
  type Envelope,
  LIST_KEYS_ID,
  type Role,
  field,
  parseEnvelope,
  parseRelayed,
  renderEnvelope,
  renderRelayed,
  stringsIn,
} from '../protocol.js';
import { connectPinned } from './connect.js';
import { LOGIN_ID, LinkLogin } from './login.js';

export const PING_INTERVAL_MS = 10_000;
const MAX_QUIET_ROUNDS = 3;
const MAX_UNSENT_BYTES = 128 * 1024 * 1024;

export interface LinkOptions {
  readonly url: string;
  readonly pin: string;
  readonly role: Role;
  readonly bridgeKey: KeyObject;
  readonly pingIntervalMs?: number;
  /** Ends the link, or the attempt to make it. */
  readonly signal: AbortSignal;
  checksums(): readonly string[];
}

export interface LinkListener {
  /** The full list of the peers that this one sees. */
  onPeers(ids: ReadonlySet<string>): void;
  onFrame(peerId: string, body: string): void;
  /** The bridge did not pass on a frame for this peer, so its streams have a hole. */
  onUndelivered(peerId: string): void;
}

/** A server's or a client's connection to a bridge. The bridge is trusted with nothing. */
export class BridgeLink {
  readonly #socket: TLSSocket;
  readonly #options: LinkOptions;
  /** Resolves after the login; rejects if the link ends before that. */
  readonly loggedIn: Promise<void>;
  /** Resolves with the cause when the link has ended. */
  readonly closed: Promise<Error>;
  listener: LinkListener | undefined;
  readonly #webSocket: WebSocket;
  readonly #login: LinkLogin;
  #cause: Error | undefined;
  #quietRounds = 0;

  static async connect(options: LinkOptions): Promise<BridgeLink> {
    return new BridgeLink(await connectPinned(options.url, options.pin, options.signal), options);
  }

  private constructor(socket: TLSSocket, options: LinkOptions) {
    this.#socket = socket;
    this.#options = options;
    const { url, signal, pingIntervalMs = PING_INTERVAL_MS } = options;
    const limits = { maxPayload: 2 * MAX_FRAME_BYTES, perMessageDeflate: false };
    this.#webSocket = new WebSocket(url, { ...limits, createConnection: () => socket });
    this.#login = new LinkLogin(options.bridgeKey, (text) => this.#write(text));
    const heartbeat = setInterval(() => this.#checkPulse(), pingIntervalMs).unref();
    const abort = (): void => this.#fail(new Error('The link to the bridge was closed'));
    signal.addEventListener('abort', abort);

    this.#webSocket.on('error', (error) => this.#fail(error));
    this.#webSocket.on('message', (data: Buffer) => this.#receive(data.toString()));
    this.#webSocket.once('open', () => {
      socket.on('data', () => this.#noteTraffic());
      this.#login.start();
    });
    this.closed = new Promise((resolve) => {
      this.#webSocket.once('close', (code, reason) => {
        clearInterval(heartbeat);
        signal.removeEventListener('abort', abort);
        const said = reason.length > 0 ? `: ${JSON.stringify(reason.toString())}` : '';
        resolve(this.#cause ?? new Error(`The bridge closed the link (code ${code})${said}`));
      });
    });
    this.loggedIn = Promise.race([this.#login.done, this.closed.then((cause) => Promise.reject(cause))]);
    if (signal.aborted) abort();
  }

  send(peerId: string, body: string, sent?: () => void): void {
    this.#write(renderRelayed(peerId, body), sent);
  }

  /** Answers the bridge's question, asked or not: that is how any bridge learns of a change. */
  announceKeys(id: Envelope['id'] = LIST_KEYS_ID): void {
    if (!this.#login.isDone) return;
    this.#write(renderEnvelope('rpc', 'response', id, { md5_keys: this.#options.checksums() }));
  }

  holdProcess(holds: boolean): void {
    // On a closed socket, each call would wait for a connection, and pile up.
    if (this.#socket.destroyed) return;
    if (holds) this.#socket.ref();
    else this.#socket.unref();
  }

  #receive(text: string): void {
    try {
      if (text.startsWith('{')) return this.#receiveFromBridge(parseEnvelope(text));
      const frame = parseRelayed(text);
      if (frame !== undefined && this.#login.isDone) this.listener?.onFrame(frame.peerId, frame.body);
    } catch (error) {
      this.#fail(new Error(errorMessage(error), { cause: error }));
    }
  }

  #receiveFromBridge(message: Envelope | undefined): void {
    if (message === undefined) return;
    const { namespace, name, id, args } = message;
    const undelivered = field(args, 'peer');
    if (id === LOGIN_ID) this.#login.receive(message);
    else if (name === 'identify')
      this.#write(renderEnvelope('rpc', 'response', id, { type: this.#options.role }));
    else if (name === 'settings') this.announceKeys(id);
    else if (name === 'error' && typeof undelivered === 'string') this.listener?.onUndelivered(undelivered);
    else if (namespace === 'events' && name === 'bridge') {
      this.listener?.onPeers(new Set(stringsIn(field(args, 'available_connections'))));
    }
  }

  #write(text: string, sent?: () => void): void {
    if (this.#webSocket.readyState !== WebSocket.OPEN) return;
    this.#webSocket.send(text, sent);
    this.#checkBacklog();
  }

  /** Any byte is a sign of life, also within a long frame. Before the login none is, which gives that a deadline. */
  #noteTraffic(): void {
    if (this.#login.isDone) this.#quietRounds = 0;
    // The pongs that ws sends by itself can pile up too.
    this.#checkBacklog();
  }

  #checkBacklog(): void {
    if (this.#webSocket.bufferedAmount > MAX_UNSENT_BYTES)
      this.#fail(new Error('The bridge has stopped reading'));
  }

  #checkPulse(): void {
    if (++this.#quietRounds > MAX_QUIET_ROUNDS) this.#fail(new Error('The bridge has stopped answering'));
    else if (this.#webSocket.readyState === WebSocket.OPEN) this.#webSocket.ping();
  }

  #fail(cause: Error): void {
    this.#cause ??= cause;
    this.#webSocket.terminate();
  }
}
