import { EventEmitter } from 'node:events';
import { parseTunnelFrame, renderTunnelFrame } from '../frames.js';
import { MAX_STREAMS_PER_PEER, type TunnelStream } from '../stream.js';
import { PeerStreams } from '../streams.js';
import type { BridgeLink, LinkListener } from './link.js';

/**
 * A client's side of a link. A bridge lists bare ids, so each listed server is asked whether it has the pin.
 * An answer is only a claim: the handshake decides.
 */
export class ServerFinder implements LinkListener {
  readonly #link: BridgeLink;
  readonly #pin: string;
  /** `claim` with a peer's id, `release` when a stream has ended, and `lost` when the link has. */
  readonly events = new EventEmitter<{ claim: [string]; release: []; lost: [Error] }>().setMaxListeners(0);
  readonly #servers = new Map<string, PeerStreams>();
  readonly #claims = new Set<string>();
  #lastStream = 0;

  constructor(link: BridgeLink, pin: string) {
    this.#link = link;
    this.#pin = pin;
    link.listener = this;
    void link.closed.then((cause) => {
      this.events.emit('lost', cause);
      this.onPeers(new Set());
    });
  }

  /** Those that claim the pin now. If there is none, all are asked again. */
  claimants(): string[] {
    if (this.#claims.size === 0) for (const id of this.#servers.keys()) this.#ask(id);
    return [...this.#claims];
  }

  disbelieve(peerId: string): void {
    this.#claims.delete(peerId);
  }

  isFull(peerId: string): boolean {
    return (this.#servers.get(peerId)?.size ?? 0) >= MAX_STREAMS_PER_PEER;
  }

  open(peerId: string): TunnelStream {
    const streams = this.#servers.get(peerId);
    if (streams === undefined) throw new Error('The server has left the bridge');
    const stream = streams.add(++this.#lastStream);
    this.#link.send(peerId, renderTunnelFrame('open', this.#lastStream));
    return stream.once('close', () => this.events.emit('release'));
  }

  onPeers(ids: ReadonlySet<string>): void {
    for (const [id, streams] of this.#servers) {
      if (ids.has(id)) continue;
      this.#servers.delete(id);
      this.#claims.delete(id);
      streams.destroy();
    }
    for (const id of ids) {
      if (this.#servers.has(id)) continue;
      this.#servers.set(id, new PeerStreams((body, sent) => this.#link.send(id, body, sent)));
      this.#ask(id);
    }
  }

  onFrame(peerId: string, body: string): void {
    const streams = this.#servers.get(peerId);
    const frame = parseTunnelFrame(body);
    if (streams === undefined || frame === undefined) return;
    if (frame.kind !== 'here') return streams.receive(frame);
    this.#claims.add(peerId);
    this.events.emit('claim', peerId);
  }

  onUndelivered(peerId: string): void {
    this.#servers.get(peerId)?.destroy();
  }

  #ask(peerId: string): void {
    this.#link.send(peerId, renderTunnelFrame('find', 0, this.#pin));
  }
}
