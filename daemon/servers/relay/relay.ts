import type { Logger } from 'pino';
import { Refusal } from '../../common/errors.js';
import type { HttpRequest, HttpResponse, Site, SocketAcceptor } from '../../platform/net/types.js';
import type { AllowedKeys } from './allowed-keys.js';
import { PeerAuth, type GuardSettings } from './peer-auth.js';
import { CLOSE } from './limits.js';
import { Session, type SessionContext } from './session.js';
import { PeerRouter } from './peer-router.js';

export interface RelaySettings extends GuardSettings {
  readonly BRIDGE_MAX_PEERS: number;
  readonly LOGIN_TIMEOUT_SECONDS: number;
  readonly PING_SECONDS: number;
}

/** The bridge, as a site for either engine. */
export class Relay implements Site {
  readonly #settings: RelaySettings;
  readonly #keys: AllowedKeys;
  readonly #sessions = new Set<Session>();
  readonly #context: SessionContext;
  readonly #rounds: NodeJS.Timeout;

  constructor(settings: RelaySettings, keys: AllowedKeys, log: Logger) {
    this.#settings = settings;
    this.#keys = keys;
    this.#context = {
      auth: new PeerAuth(settings, keys, log),
      router: new PeerRouter(),
      log,
      settings,
      onEnd: (session) => this.#sessions.delete(session),
    };
    keys.onChange(() => this.#applyKeys());
    this.#rounds = setInterval(() => {
      for (const session of this.#sessions) session.startRound();
    }, settings.PING_SECONDS * 1000);
  }

  request(): HttpResponse {
    return errorResponse(426, 'This is a bridge. It speaks only WebSocket', { upgrade: 'websocket' });
  }

  upgrade({ peer }: HttpRequest): SocketAcceptor | HttpResponse {
    try {
      this.#checkRoom(peer.address);
    } catch (error) {
      if (error instanceof Refusal) return errorResponse(error.status, error.message);
      throw error;
    }
    return (socket) => {
      const session = new Session(socket, this.#context);
      this.#sessions.add(session);
      return session;
    };
  }

  stop(): void {
    clearInterval(this.#rounds);
  }

  #checkRoom(address: string): void {
    const limit = this.#settings.BRIDGE_MAX_PEERS;
    if (this.#sessions.size >= limit)
      throw new Refusal('unavailable', `This bridge is full at ${limit} peers`);
    this.#context.auth.checkRoom(address);
  }

  #applyKeys(): void {
    this.#context.auth.liftLocks();
    for (const { key, connection } of this.#sessions) {
      const isRevoked = key !== undefined && this.#keys.find(key.checksum) === undefined;
      if (isRevoked) connection.cut(CLOSE.policy, 'The key of this peer was revoked');
    }
  }
}

function errorResponse(status: number, error: string, headers: Record<string, string> = {}): HttpResponse {
  return {
    status,
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify({ error }),
  };
}
