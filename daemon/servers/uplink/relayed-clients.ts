import { Refusal } from '../../common/errors.js';
import type { SocketAcceptor } from '../../platform/net/types.js';
import { renderRefusal } from '../../platform/tunnel/errors.js';
import type { BridgeLink, LinkListener } from '../../platform/tunnel/link/link.js';
import { parseEnvelope } from '../../platform/tunnel/protocol.js';
import {
  type TunnelFrame,
  isTunnelFrame,
  parseTunnelFrame,
  renderTunnelFrame,
} from '../../platform/tunnel/frames.js';
import { MAX_STREAMS_PER_PEER, type SendBody } from '../../platform/tunnel/stream.js';
import { PeerStreams } from '../../platform/tunnel/streams.js';
import { OriginalClientSocket } from './original-client-socket.js';
import type { TunnelServer } from './tunnel-server.js';

export const MAX_ORIGINAL_CLIENTS = 256;

const MAX_GREETING_CHARACTERS = 4096;

export interface RelayedClientOptions {
  /** Starts the address of each relayed peer. */
  readonly label: string;
  readonly pin: string;
  readonly tunnelServer: TunnelServer;
  /** Absent unless original clients are allowed. */
  readonly acceptOriginalClient: SocketAcceptor | undefined;
}

/** The clients that a server sees on one link. Each frame goes to its sender's own streams or session. */
export class RelayedClients implements LinkListener {
  readonly #link: BridgeLink;
  readonly #options: RelayedClientOptions;
  #listed: ReadonlySet<string> = new Set();
  readonly #streams = new Map<string, PeerStreams>();
  readonly #originalSockets = new Map<string, OriginalClientSocket>();

  constructor(link: BridgeLink, options: RelayedClientOptions) {
    this.#link = link;
    this.#options = options;
  }

  get count(): number {
    return this.#listed.size;
  }

  onPeers(ids: ReadonlySet<string>): void {
    this.#listed = ids;
    for (const id of [...this.#streams.keys(), ...this.#originalSockets.keys()]) {
      if (!ids.has(id)) this.#drop(id);
    }
  }

  onUndelivered(peerId: string): void {
    this.#drop(peerId);
  }

  onFrame(peerId: string, body: string): void {
    if (!this.#listed.has(peerId)) return;
    if (!isTunnelFrame(body)) return this.#onStockFrame(peerId, body);
    const frame = parseTunnelFrame(body);
    if (frame?.kind === 'open') this.#open(peerId, frame);
    else if (frame?.kind === 'find') this.#answerSearch(peerId, frame);
    else if (frame !== undefined) this.#streams.get(peerId)?.receive(frame);
  }

  #answerSearch(peerId: string, { payload }: TunnelFrame): void {
    if (payload === this.#options.pin) this.#link.send(peerId, renderTunnelFrame('here', 0));
  }

  #open(peerId: string, { stream }: TunnelFrame): void {
    const { tunnelServer } = this.#options;
    const streams = this.#streams.get(peerId) ?? new PeerStreams(this.#senderTo(peerId));
    this.#streams.set(peerId, streams);
    if (streams.has(stream)) return;
    if (streams.size < MAX_STREAMS_PER_PEER && tunnelServer.hasRoom())
      void tunnelServer.accept(streams.add(stream));
    else this.#link.send(peerId, renderTunnelFrame('close', stream));
  }

  #onStockFrame(peerId: string, body: string): void {
    const { label, acceptOriginalClient } = this.#options;
    const known = this.#originalSockets.get(peerId);
    if (known !== undefined) return known.receive(body);
    if (acceptOriginalClient === undefined) {
      const why = 'This server takes only end-to-end tunnels. Stock clients need BRIDGE_STOCK_CLIENTS=true';
      return this.#turnAway(peerId, body, new Refusal('forbidden', why));
    }
    if (this.#originalSockets.size >= MAX_ORIGINAL_CLIENTS) {
      const why = `This server has ${MAX_ORIGINAL_CLIENTS} stock clients on this bridge`;
      return this.#turnAway(peerId, body, new Refusal('unavailable', why));
    }
    const forget = (): void => void this.#originalSockets.delete(peerId);
    const address = `${label}/${encodeURIComponent(peerId)}`;
    const socket = new OriginalClientSocket(address, this.#senderTo(peerId), acceptOriginalClient, forget);
    this.#originalSockets.set(peerId, socket);
    socket.receive(body);
  }

  #turnAway(peerId: string, body: string, refusal: Refusal): void {
    const request = body.length > MAX_GREETING_CHARACTERS ? undefined : parseEnvelope(body);
    if (request !== undefined && request.name !== 'error') {
      this.#link.send(peerId, renderRefusal(refusal, request));
    }
  }

  #senderTo(peerId: string): SendBody {
    return (body, sent) => {
      if (this.#listed.has(peerId)) this.#link.send(peerId, body, sent);
    };
  }

  #drop(peerId: string): void {
    this.#streams.get(peerId)?.destroy();
    this.#streams.delete(peerId);
    this.#originalSockets.get(peerId)?.terminate();
  }
}
