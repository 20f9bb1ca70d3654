import type { Duplex } from 'node:stream';
import type { SecureContext, TLSSocket } from 'node:tls';
import type { Logger } from 'pino';
import type { KeyDirectory } from '../../features/auth/ssl/directory.js';
import { publicKeyOf } from '../../platform/net/public-key.js';
import { errorMessage } from '../../common/errors.js';
import type { Peer } from '../../platform/net/types.js';
import type { Identity } from '../../platform/tunnel/identity.js';
import { secureAsServer, tunnelContext } from '../../platform/tunnel/handshake.js';

/** For each link, so that a hostile bridge takes nothing from the clients of another. */
export const MAX_TUNNELS = 2048;
export const MAX_HANDSHAKES = 256;

const WARNING_INTERVAL_MS = 10_000;

export type ServeStream = (stream: Duplex, peer: Peer) => Promise<void>;

/** Turns the streams of one link into connections of the daemon, for those who prove a registered key. */
export class TunnelServer {
  readonly #label: string;
  readonly #keys: KeyDirectory;
  readonly #serve: ServeStream;
  readonly #log: Logger;
  readonly #context: SecureContext;
  readonly #keyBySocket = new Map<TLSSocket, string>();
  #handshakes = 0;
  #lastWarningAt = -Infinity;

  constructor(label: string, identity: Identity, keys: KeyDirectory, serve: ServeStream, log: Logger) {
    this.#label = label;
    this.#keys = keys;
    this.#serve = serve;
    this.#log = log;
    this.#context = tunnelContext(identity);
  }

  hasRoom(): boolean {
    return this.#handshakes < MAX_HANDSHAKES && this.#handshakes + this.#keyBySocket.size < MAX_TUNNELS;
  }

  async accept(stream: Duplex): Promise<void> {
    this.#handshakes += 1;
    try {
      const socket = await secureAsServer(stream, this.#context);
      const provenKey = this.#registeredKeyOf(socket);
      if (socket.destroyed) return;
      this.#keyBySocket.set(socket, provenKey);
      socket.once('close', () => this.#keyBySocket.delete(socket));
      const isConnected = (): boolean => !socket.destroyed;
      await this.#serve(socket, {
        address: `${this.#label}/${provenKey}`,
        relay: { provenKey },
        isConnected,
      });
    } catch (error) {
      stream.destroy();
      this.#warn(errorMessage(error));
    } finally {
      this.#handshakes -= 1;
    }
  }

  closeRevoked(): void {
    for (const [socket, checksum] of this.#keyBySocket) {
      if (this.#keys.byChecksum(checksum) === undefined) socket.destroy();
    }
  }

  #registeredKeyOf(socket: TLSSocket): string {
    const shown = socket.getPeerX509Certificate()?.publicKey;
    if (shown === undefined) throw new Error('The client showed no certificate');
    const { checksum, pem } = publicKeyOf(shown);
    // MD5 only finds the key. The key itself must match.
    if (this.#keys.byChecksum(checksum)?.pem !== pem)
      throw new Error(`The key ${checksum} is not registered`);
    return checksum;
  }

  /** A bridge can make these up at will, and must not be able to fill the log. */
  #warn(reason: string): void {
    if (performance.now() - this.#lastWarningAt < WARNING_INTERVAL_MS) return;
    this.#lastWarningAt = performance.now();
    this.#log.warn({ reason }, 'Refused a tunnel');
  }
}
