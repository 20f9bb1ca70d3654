import type { Logger } from 'pino';
import { HOST_HEADER } from '../../../common/host-header.js';
import { MAX_JSON_BYTES } from '../../../common/json.js';
import { within } from '../../../common/within.js';
import type { HttpRequest, HttpResponse } from '../../../platform/net/types.js';
import type { Store } from '../../../platform/store/store.js';
import type { Caller } from '../../auth/caller.js';
import type { OwnMachine } from '../../machines/register.js';
import { type Host, HostDirectory } from './directory.js';
import type { Exchanges } from './exchange.js';
import { notDone } from './failures.js';
import { IncomingRequest, type IncomingDeps } from './incoming.js';
import { OwnEndpoint } from './keys.js';
import { Mailbox, type Message, type Opening } from './mailbox.js';
import { OutgoingRequest } from './outgoing.js';

/** Of requests to other hosts, and again of those from them. One user gets half, and so cannot shut the rest out. */
const MAX_OPEN = 256;
const STOP_TIMEOUT_MS = 1000;

/** The client's key stays here, and the others describe only its connection to this daemon. */
const UNSENT_HEADERS = /^(authorization|cookie|host|connection|transfer-encoding|content-length|expect)$/;

/** Lets this daemon serve a request on any host of its fleet, and serves those of the others. */
export class HostRequests {
  readonly endpoint = new OwnEndpoint();
  readonly directory: HostDirectory;
  readonly #exchanges: Exchanges;
  readonly #incomingDeps: IncomingDeps;
  readonly #incoming = new Set<IncomingRequest>();
  readonly #outgoing = new Set<{ readonly username: string }>();
  #isStopping = false;

  /** `serve` answers a `ForwardedRequest`. */
  constructor(store: Store, machine: OwnMachine, log: Logger, serve: IncomingDeps['serve']) {
    const mailbox = new Mailbox(store, this.endpoint, log, (message, opening) =>
      this.#deliver(message, opening),
    );
    this.directory = new HostDirectory(store, machine);
    this.#exchanges = { own: this.endpoint, mailbox, open: new Map() };
    this.#incomingDeps = {
      exchanges: this.#exchanges,
      rejection: () => (this.#isStopping ? 'stopping' : this.#incoming.size >= MAX_OPEN ? 'busy' : undefined),
      serve,
      onFault: (err) => log.error({ err }, 'The answer to another host failed'),
    };
  }

  start(): Promise<void> {
    return this.#exchanges.mailbox.listen();
  }

  /** Gives answers that are nearly done a moment, and tells the callers of the rest. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    const finished = (): Promise<unknown> =>
      Promise.all([...this.#incoming].map((request) => request.finished));
    for (const request of this.#incoming) if (request.isStreaming) request.abort();
    await within(STOP_TIMEOUT_MS, finished());
    for (const request of this.#incoming) request.abort();
    await within(STOP_TIMEOUT_MS, finished());
  }

  /** The answer of another host, which runs the request at most once. A failure says whether it did. */
  async forward(host: Host, request: HttpRequest, caller: Caller): Promise<HttpResponse> {
    const { endpoint } = host;
    if (typeof endpoint === 'string') throw notDone(host, endpoint);
    const body = await request.body(MAX_JSON_BYTES);
    const ofUser = [...this.#outgoing].filter(({ username }) => username === caller.username);
    if (this.#outgoing.size >= MAX_OPEN || ofUser.length >= MAX_OPEN / 2) throw notDone(host, 'busy');

    const { method, path, queryText, peer } = request;
    const headers = Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => !UNSENT_HEADERS.test(name)),
    );
    const address = `${peer.address} via ${host.askedBy}`;
    // A uid means something only on the host of the login.
    const head = { method, path, queryText, headers, address, caller: { ...caller, uid: undefined } };
    const slot = { username: caller.username };
    const content = { head, body, client: peer };
    const outgoing = new OutgoingRequest(this.#exchanges, { ...host, endpoint }, content, () =>
      this.#outgoing.delete(slot),
    );
    this.#outgoing.add(slot);
    const response = await outgoing.response;
    return { ...response, headers: { ...response.headers, [HOST_HEADER]: String(host.id) } };
  }

  #deliver(message: Message, opening: Opening | undefined): void {
    const exchange = this.#exchanges.open.get(message.exchange);
    if (exchange !== undefined || opening === undefined) return exchange?.receive(message);
    const request = new IncomingRequest(this.#incomingDeps, message, opening);
    this.#incoming.add(request);
    void request.finished.then(() => this.#incoming.delete(request));
  }
}
