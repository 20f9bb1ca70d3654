import { HOST_HEADER } from '../../common/host-header.js';
import { DeckhandError, errorFromResponse, hasStatus } from './errors.js';
import { hostTopicLink } from './host-link.js';
import { busLink, topicLink } from './links.js';
import { type Credentials, Login } from './login.js';
import type { BusMessage, HostEvent, Topic } from './messages.js';
import type { BodyOf, Method, ReplyOf } from './operations.js';
import { EventStream, type OpenLink, type StreamOptions } from './stream.js';
import { openSysadmSocket } from './sysadm-socket.js';
import { readText, type Transport, type TransportResponse } from './transport.js';

export interface RequestOptions {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

/** `never` where a body has a field that its route does not take. */
type WithoutStrays<Value, Body> = unknown extends Body
  ? unknown
  : keyof Value extends keyof NonNullable<Body>
    ? unknown
    : never;

/** One daemon's SysAdm calls, /api and event streams. A refusal rejects with a `DeckhandError`. */
export class DeckhandClient {
  readonly #transport: Transport;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #login: Login;
  readonly #streams = new Set<EventStream>();
  #via: { readonly client: DeckhandClient; readonly host: number | string } | undefined;
  #reachesHosts = false;

  /** `headers` go with every request, such as Accept-Language and X-Timezone. */
  constructor(
    transport: Transport,
    credentials: Credentials,
    headers: Readonly<Record<string, string>> = {},
  ) {
    this.#transport = transport;
    this.#headers = headers;
    this.#login = new Login(transport, credentials);
  }

  /** The id or name that `on` was given. */
  get host(): number | string | undefined {
    return this.#via?.host;
  }

  /** The client that `on` was called on, or else this one. It reads the fleet's data while that host is down. */
  get direct(): DeckhandClient {
    return this.#via?.client ?? this;
  }

  /** A client for another host of the daemon's fleet, by the id or name of its machine. It shares the connection. */
  on(host: number | string): DeckhandClient {
    const client = new DeckhandClient(this.#transport, { key: '' });
    client.#via = { client: this.direct, host };
    return client;
  }

  /** Any request, with its body still to be read. */
  request(method: string, path: string, { headers, body }: RequestOptions = {}): Promise<TransportResponse> {
    if (this.#via) return this.#via.client.#requestOn(this.#via.host, method, path, { headers, body });
    return this.#login.withToken(async (token) => {
      const all = {
        Accept: 'application/json',
        ...this.#headers,
        ...headers,
        Authorization: `Bearer ${token}`,
      };
      const response = await this.#transport.request({ method, path, headers: all, body });
      if (response.status >= 400) throw await errorFromResponse(response);
      return response;
    });
  }

  /**
   * A JSON request, such as `api('GET', '/api/alerts/')`. A 204 resolves to undefined. The body and the reply
   * have the types of the route, unless the caller names a type for the reply.
   */
  api<Verb extends Method, Path extends string, Reply = ReplyOf<Verb, Path>>(
    method: Verb,
    path: Path,
    value?: BodyOf<Verb, Path>,
  ): Promise<Reply>;
  // Without this, TypeScript would prefer a loose form for a variable whose type lacks an optional field.
  api<
    Verb extends Method,
    Path extends string,
    Value extends BodyOf<Verb, Path>,
    Reply = ReplyOf<Verb, Path>,
  >(method: Verb, path: Path, value: Value & WithoutStrays<Value, BodyOf<Verb, Path>>): Promise<Reply>;
  /** @deprecated The body does not have the type that this route takes. */
  api<Verb extends Method, Path extends string, Reply = unknown>(
    method: Verb,
    path: Path,
    value: unknown,
  ): Promise<Reply>;
  api<Reply = unknown>(method: string, path: string, value?: unknown): Promise<Reply>;
  async api(method: string, path: string, value?: unknown): Promise<unknown> {
    const options =
      value === undefined
        ? {}
        : { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
    const text = await readText(await this.request(method, path, options));
    return text === '' ? undefined : (JSON.parse(text) as unknown);
  }

  /** A SysAdm call, such as `call('sysadm/zfs', { action: 'list_pools' })`. */
  async call<Reply = unknown>(path: string, args: unknown = {}): Promise<Reply> {
    return (await this.api<{ args: Reply }>('PUT', `/${path}`, args)).args;
  }

  /** Streams SysAdm events. */
  watch(
    topics: readonly Topic[],
    onEvent: (event: HostEvent) => void,
    options: StreamOptions = {},
  ): Promise<EventStream> {
    if (this.#via)
      return this.direct.#open(
        hostTopicLink((path) => this.request('GET', path), topics, onEvent),
        options,
      );
    return this.#open(topicLink(this.#transport, this.#login, topics, onEvent), options);
  }

  /** Streams every stored change, or those of some model types. */
  watchModels(
    onMessage: (message: BusMessage) => void,
    options: StreamOptions & { types?: readonly string[] } = {},
  ): Promise<EventStream> {
    if (this.#via) return this.direct.watchModels(onMessage, options);
    const access = {
      transport: this.#transport,
      getTicket: () => this.api('POST', '/api/event_bus/ticket'),
      checkSince: (since: number) => this.#checkSince(since),
    };
    return this.#open(busLink(access, options.types, onMessage), options);
  }

  /** The bearer token in use, logging in first if need be. */
  token(): Promise<string> {
    return this.direct.#login.withToken((token) => Promise.resolve(token));
  }

  /** Ends every stream and connection. */
  close(): void {
    for (const stream of this.direct.#streams) stream.close();
    this.#transport.close();
  }

  async #requestOn(
    host: number | string,
    method: string,
    path: string,
    { headers, body }: RequestOptions,
  ): Promise<TransportResponse> {
    // An older daemon would pass over the header, and act on its own host.
    if (!this.#reachesHosts) {
      await this.api('GET', '/api/host').catch((error: unknown) => {
        if (!hasStatus(error, 404)) throw error;
        throw new DeckhandError(
          424,
          'This daemon runs an older Deckhand, which cannot pass requests to other hosts',
        );
      });
    }
    this.#reachesHosts = true;
    return this.request(method, path, {
      headers: { ...headers, [HOST_HEADER]: encodeURIComponent(host) },
      body,
    });
  }

  async #open(link: OpenLink, options: StreamOptions): Promise<EventStream> {
    const stream = await EventStream.open(link, options);
    const forget = (): boolean => this.#streams.delete(stream);
    this.#streams.add(stream);
    stream.ended.then(forget, forget);
    return stream;
  }

  /** Both protocols share one journal, and SysAdm says in a message whether it reaches back to a `seq`. */
  async #checkSince(since: number): Promise<void> {
    const socket = await openSysadmSocket(this.#transport);
    try {
      await this.#login.withToken((token) => socket.call('rpc/auth_token', { token }));
      await socket.call('events/subscribe', { topics: ['system-state'], since });
    } finally {
      socket.close();
    }
  }
}
