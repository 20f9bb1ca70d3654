import type { DeckhandClient } from '../../library/client.js';
import { isFinal } from '../../library/errors.js';
import type { BusMessage, HostEvent } from '../../library/messages.js';
import type { EventStream } from '../../library/stream.js';
import { Cell } from './cell.js';
import { Collection } from './collection.js';
import { Loader } from './loader.js';
import { MODEL_PATHS, type Models } from './models.js';

/** The news that the link is back, after which anything may have changed. */
export const LINK_UP = 'link-up';

const RETRY_MS = 2000;
const HOST_TOPICS = ['system-state', 'life-preserver'] as const;

export interface Outage {
  readonly since: number;
  /** False while the daemon answers and only its event bus is down. */
  readonly isTotal: boolean;
}

/** The page's two sockets: the event bus, and the host's SysAdm events, which also keep the session from lapsing. */
export class Live {
  readonly #client: DeckhandClient;
  /** Undefined while both sockets are up. */
  readonly outage = new Cell<Outage | undefined>(undefined);
  readonly #collections = new Map<string, Collection<{ id: number }>>();
  readonly #news = new EventTarget();
  readonly #downLinks = new Set<'bus' | 'host'>();
  #isClosed = false;

  constructor(client: DeckhandClient) {
    this.#client = client;
  }

  /** `onRefused` is told when the daemon turns a socket down for good. */
  async open(onRefused: (error: unknown) => void): Promise<void> {
    const host = await this.#client.watch(HOST_TOPICS, (event) => this.#takeHostEvent(event), {
      onLink: (isUp) => this.#setLink('host', isUp),
      onGap: () => undefined,
    });
    host.ended.catch(onRefused);
    await this.#openBus(onRefused);
  }

  /**
   * Passes on another host's events too, until the returned function is called. They take one of the browser's few
   * connections, so a hidden tab does without.
   */
  follow(host: DeckhandClient): () => void {
    const left = new AbortController();
    let stream: EventStream | undefined;
    const catchUp = (): void => HOST_TOPICS.forEach((topic) => this.#tell(topic));
    const loader = new Loader(
      async () => {
        stream?.close();
        if (document.hidden) return;
        stream = await host.watch(HOST_TOPICS, (event) => this.#takeHostEvent(event), { onGap: catchUp });
        stream.ended.catch(() => undefined);
        if (left.signal.aborted) stream.close();
        else catchUp();
      },
      () => undefined,
    );
    document.addEventListener('visibilitychange', loader.request, { signal: left.signal });
    loader.request();
    return () => {
      left.abort();
      loader.stop();
      stream?.close();
    };
  }

  /** Read at its first use, so that a large inventory costs nothing until it is looked at. */
  collection<Type extends keyof Models>(type: Type): Collection<Models[Type]> {
    const collection =
      this.#collections.get(type) ?? new Collection(() => this.#client.api('GET', MODEL_PATHS[type]));
    this.#collections.set(type, collection);
    return collection as Collection<Models[Type]>;
  }

  /** `subjects` are model types, SysAdm topics or `LINK_UP`. */
  listen(subjects: readonly string[], listener: () => void, signal?: AbortSignal): void {
    for (const subject of subjects) this.#news.addEventListener(subject, listener, { signal });
  }

  close(): void {
    this.#isClosed = true;
    for (const { loader } of this.#collections.values()) loader.stop();
    this.#client.close();
  }

  /** The bus needs the database. The console opens without it, since that is when an admin wants to look. */
  async #openBus(onRefused: (error: unknown) => void): Promise<void> {
    const readAnew = (): void => this.#collections.forEach(({ loader }) => loader.request());
    try {
      const bus = await this.#client.watchModels((message) => this.#take(message), {
        onLink: (isUp) => this.#setLink('bus', isUp),
        onGap: readAnew,
      });
      if (this.#isClosed) return bus.close();
      bus.ended.catch(onRefused);
      readAnew();
      this.#setLink('bus', true);
    } catch (error) {
      if (isFinal(error)) throw error;
      this.#setLink('bus', false);
      setTimeout(() => this.#isClosed || this.#openBus(onRefused).catch(onRefused), RETRY_MS);
    }
  }

  #takeHostEvent({ topic, args }: HostEvent): void {
    // Progress has no seq, and reaches the page as a model.
    if (topic === 'system-state' || args.seq !== undefined) this.#tell(topic);
  }

  #take(message: BusMessage): void {
    this.#collections.get(message.type)?.apply(message);
    this.#tell(message.type);
  }

  #tell(subject: string): void {
    this.#news.dispatchEvent(new Event(subject));
  }

  #setLink(name: 'bus' | 'host', isUp: boolean): void {
    if (isUp) this.#downLinks.delete(name);
    else this.#downLinks.add(name);
    const since = this.outage.value?.since ?? Date.now() / 1000;
    const isBack = this.#downLinks.size === 0;
    this.outage.set(isBack ? undefined : { since, isTotal: this.#downLinks.has('host') });
    if (isBack) this.#tell(LINK_UP);
  }
}
