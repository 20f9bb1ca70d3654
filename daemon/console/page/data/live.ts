import type { DeckhandClient } from '../../../client/client.js';
import type { BusMessage } from '../../../client/messages.js';
import { Cell } from './cell.js';
import { Collection } from './collection.js';
import { MODEL_PATHS, type Models } from './models.js';

/** The news that the link is back, after which anything may have changed. */
export const LINK_UP = 'link-up';

/** The page's two sockets: the event bus, and the host's SysAdm events, which also keep the session from lapsing. */
export class Live {
  /** When the link went down, or undefined while it is up. */
  readonly downSince = new Cell<number | undefined>(undefined);
  readonly #collections = new Map<string, Collection<{ id: number }>>();
  readonly #news = new EventTarget();
  readonly #downLinks = new Set<string>();

  constructor(private readonly client: DeckhandClient) {}

  /** Resolves once both are open. `onRefused` is told when the daemon turns one down for good. */
  async open(onRefused: (error: unknown) => void): Promise<void> {
    const bus = await this.client.watchModels((message) => this.#take(message), {
      onLink: (isUp) => this.#setLink('bus', isUp),
      onGap: () => this.#collections.forEach(({ loader }) => loader.request()),
    });
    bus.ended.catch(onRefused);
    const host = await this.client.watch(
      ['system-state', 'life-preserver'],
      // Progress has no seq, and reaches the page as a model.
      ({ topic, args }) => (topic === 'system-state' || args.seq !== undefined) && this.#tell(topic),
      { onLink: (isUp) => this.#setLink('host', isUp), onGap: () => undefined },
    );
    host.ended.catch(onRefused);
  }

  /** Read at its first use, so that a large inventory costs nothing until it is looked at. */
  collection<Type extends keyof Models>(type: Type): Collection<Models[Type]> {
    const collection =
      this.#collections.get(type) ?? new Collection(() => this.client.api('GET', MODEL_PATHS[type]));
    this.#collections.set(type, collection);
    return collection as Collection<Models[Type]>;
  }

  /** `subjects` are model types, SysAdm topics or `LINK_UP`. */
  listen(subjects: readonly string[], listener: () => void, signal?: AbortSignal): void {
    for (const subject of subjects) this.#news.addEventListener(subject, listener, { signal });
  }

  close(): void {
    for (const { loader } of this.#collections.values()) loader.stop();
    this.client.close();
  }

  #take(message: BusMessage): void {
    this.#collections.get(message.type)?.apply(message);
    this.#tell(message.type);
  }

  #tell(subject: string): void {
    this.#news.dispatchEvent(new Event(subject));
  }

  #setLink(name: string, isUp: boolean): void {
    if (isUp) this.#downLinks.delete(name);
    else this.#downLinks.add(name);
    if (this.#downLinks.size > 0) return this.downSince.set(this.downSince.value ?? Date.now() / 1000);
    this.downSince.set(undefined);
    this.#tell(LINK_UP);
  }
}
