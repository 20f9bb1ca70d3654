import { Readable } from 'node:stream';
import type { Level } from '../../common/levels.js';
import type { Batch } from '../../platform/net/batch.js';
import type { Peer, Socket } from '../../platform/net/types.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import type { EventFormat } from '../../platform/store/journal/subscription.js';
import type { HostTopic } from '../../platform/store/journal/types.js';

/** Below the time after which uWebSockets.js and proxies close a quiet connection. */
const KEEP_ALIVE_MS = 5000;

export interface TopicSource {
  readonly eventFormat: EventFormat;
  greeting(topic: HostTopic): string | undefined;
}

/** The hub's socket over a response: a line for each message. */
class LineSocket implements Socket {
  readonly peer: Peer;
  readonly stream = new Readable({ read: () => this.#wake() });
  #wake: () => void = () => undefined;

  constructor(peer: Peer) {
    this.peer = peer;
    const keepAlive = setInterval(() => this.ping(), KEEP_ALIVE_MS).unref();
    this.stream.once('close', () => {
      clearInterval(keepAlive);
      this.#wake();
    });
  }

  send(text: string): void {
    if (!this.stream.destroyed) this.stream.push(`${text}\n`);
  }

  sendBatch({ payloads }: Batch): void {
    this.send(payloads.join('\n'));
  }

  buffered(): number {
    return this.stream.readableLength;
  }

  drained(): Promise<void> {
    const isWaiting = !this.stream.destroyed && this.buffered() >= this.stream.readableHighWaterMark;
    return isWaiting ? new Promise((resolve) => (this.#wake = resolve)) : Promise.resolve();
  }

  ping(): void {
    if (this.buffered() === 0) this.send('');
  }

  close(): void {
    this.terminate();
  }

  terminate(): void {
    this.stream.destroy();
  }
}

/** This host's SysAdm topics as the answer to a request, which unlike a WebSocket can come from any host. */
export class HostEvents {
  readonly #hub: Hub;
  readonly #source: TopicSource;

  constructor(hub: Hub, source: TopicSource) {
    this.#hub = hub;
    this.#source = source;
  }

  /** The first line is `{"seq"}`, from which the events follow. */
  async open(
    topics: readonly HostTopic[],
    since: number | undefined,
    level: Level,
    peer: Peer,
  ): Promise<Readable> {
    if (since !== undefined) await this.#hub.checkSince(since);
    const socket = new LineSocket(peer);
    const subscription = this.#hub.subscribe({ socket, format: this.#source.eventFormat, level });
    socket.stream.once('close', () => subscription.end());
    socket.send(JSON.stringify({ seq: since ?? this.#hub.head }));
    const greetings =
      since === undefined ? topics.flatMap((topic) => this.#source.greeting(topic) ?? []) : [];
    for (const greeting of greetings) socket.send(greeting);
    subscription.add(topics, since);
    return socket.stream;
  }
}
