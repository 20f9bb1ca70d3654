import type { Duplex } from 'node:stream';
import { publicKeyOf } from '../../platform/net/public-key.js';
import { bridgeUrl } from '../../platform/tunnel/address.js';
import type { Identity } from '../../platform/tunnel/identity.js';
import { BridgeLink } from '../../platform/tunnel/link/link.js';
import { reachServer } from '../../platform/tunnel/link/reach-server.js';
import { ServerFinder } from '../../platform/tunnel/link/server-finder.js';
import { checkPin } from '../../platform/tunnel/pin.js';
import { tunnelContext } from '../../platform/tunnel/handshake.js';
import type { Credentials } from './login.js';

const DEFAULT_TIMEOUT_MS = 15_000;

/**
 * Logs in as the key that the tunnel has proved. Nothing is signed, so a server that was broken into cannot have
 * the challenge of another answered.
 */
export const TUNNEL_LOGIN: Credentials = { answerChallenge: () => '' };

export interface BridgeDialerOptions {
  /** `host`, `host:port` or `wss://host:port`. */
  readonly bridge: string;
  readonly bridgePin: string;
  /** As `deckhand uplink key` shows it. */
  readonly serverPin: string;
  readonly identity: Identity;
  /** How long `dial` waits for the server to be on the bridge and to prove itself. */
  readonly timeoutMs?: number;
}

export interface BridgeDialer {
  /** A new stream to the daemon, encrypted end to end. Speak plain HTTP or WebSocket on it. */
  readonly dial: () => Promise<Duplex>;
  /** Ends every stream and the link. An idle link does not keep the process alive in any case. */
  readonly close: () => void;
}

/** Reaches one server through a bridge. All streams share one link, which `dial` makes anew after a loss. */
export function createBridgeDialer(options: BridgeDialerOptions): BridgeDialer {
  const { identity, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const [url, pin] = [bridgeUrl(options.bridge), checkPin(options.bridgePin)];
  const serverPin = checkPin(options.serverPin);
  const checksums = [publicKeyOf(identity.tunnelPublicKey).checksum];
  const context = tunnelContext(identity);
  const closing = new AbortController();
  let current: Promise<ServerFinder> | undefined;
  let link: BridgeLink | undefined;
  let users = 0;

  async function join(): Promise<ServerFinder> {
    const { bridgeKey } = identity;
    const { signal } = closing;
    link = await BridgeLink.connect({
      url,
      pin,
      role: 'client',
      bridgeKey,
      signal,
      checksums: () => checksums,
    });
    const finder = new ServerFinder(link, serverPin);
    await link.loggedIn;
    void link.closed.then(() => (current = undefined));
    return finder;
  }

  function countUser(step: 1 | -1): void {
    users += step;
    link?.holdProcess(users > 0);
  }

  async function dial(): Promise<Duplex> {
    countUser(1);
    try {
      if (closing.signal.aborted) throw new Error('The dialer was closed');
      current ??= join().catch((error: unknown) => {
        current = undefined;
        throw error;
      });
      const stream = await reachServer(await current, context, serverPin, timeoutMs);
      return stream.once('close', () => countUser(-1));
    } catch (error) {
      countUser(-1);
      throw error;
    }
  }

  return { dial, close: () => closing.abort() };
}
