import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { KeyDirectory } from '../../features/auth/ssl/directory.js';
import { errorMessage } from '../../common/errors.js';
import type { SocketAcceptor } from '../../platform/net/types.js';
import type { Identity } from '../../platform/tunnel/identity.js';
import { BridgeLink, PING_INTERVAL_MS } from '../../platform/tunnel/link/link.js';
import { reconnectDelay } from './backoff.js';
import type { UplinkRecord } from './records.js';
import { type ServeStream, TunnelServer } from './tunnel-server.js';
import { RelayedClients } from './relayed-clients.js';

/** A link must last this long to count as fixed, or a bridge that keeps dropping it would hide the outage. */
const STEADY_MS = 2000;
/** Key changes within this time go to the bridge as one list. */
const KEY_BATCH_MS = 200;

export interface UplinkSettings {
  readonly PING_SECONDS: number;
  readonly BRIDGE_ALERT_SECONDS: number;
}

export interface UplinkContext {
  readonly settings: UplinkSettings;
  readonly identity: Identity;
  readonly keys: KeyDirectory;
  readonly serveStream: ServeStream;
  readonly acceptOriginalClient: SocketAcceptor | undefined;
  readonly log: Logger;
  /** The link has stayed down for too long. Called again after each further failure. */
  onOutage(record: UplinkRecord, cause: string): void;
  onFixed(record: UplinkRecord): void;
}

export interface UplinkStatus {
  readonly state: 'connecting' | 'up' | 'down';
  readonly since: Date;
  readonly clients: number;
  readonly error?: string;
}

/** Keeps this daemon connected to one bridge. */
export class Uplink {
  readonly #context: UplinkContext;
  readonly #stopping = new AbortController();
  readonly #log: Logger;
  readonly #tunnelServer: TunnelServer;
  readonly #label: string;
  #current: Omit<UplinkStatus, 'clients'> = { state: 'connecting', since: new Date() };
  #live: { link: BridgeLink; clients: RelayedClients } | undefined;
  #failures = 0;
  #lastError = 'No answer yet';
  #outageTimer: NodeJS.Timeout | undefined;
  #isOutage = false;
  #keyTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly record: UplinkRecord,
    context: UplinkContext,
  ) {
    this.#context = context;
    this.#label = `bridge:${record.name}`;
    this.#log = context.log.child({ uplink: record.name });
    this.#tunnelServer = new TunnelServer(
      this.#label,
      context.identity,
      context.keys,
      context.serveStream,
      this.#log,
    );
    void this.#run();
  }

  status(): UplinkStatus {
    return { ...this.#current, clients: this.#live?.clients.count ?? 0 };
  }

  applyKeys(): void {
    this.#tunnelServer.closeRevoked();
    if (this.#keyTimer !== undefined) return;
    this.#keyTimer = setTimeout(() => {
      this.#keyTimer = undefined;
      this.#live?.link.announceKeys();
    }, KEY_BATCH_MS).unref();
  }

  stop(): void {
    clearTimeout(this.#outageTimer);
    this.#stopping.abort();
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    this.#watchOutage();
    while (!signal.aborted) {
      const cause = await this.#holdLink().catch((error: unknown) => error);
      if (signal.aborted) return;
      this.#noteFailure(errorMessage(cause));
      await sleep(reconnectDelay(this.#failures++), undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves with the cause of its end. */
  async #holdLink(): Promise<Error> {
    const { identity, keys, settings, acceptOriginalClient } = this.#context;
    const link = await BridgeLink.connect({
      url: this.record.url,
      pin: this.record.pin,
      role: 'server',
      bridgeKey: identity.bridgeKey,
      pingIntervalMs: Math.min(PING_INTERVAL_MS, settings.PING_SECONDS * 1000),
      signal: this.#stopping.signal,
      checksums: () => keys.all().map(({ checksum }) => checksum),
    });
    const clients = new RelayedClients(link, {
      label: this.#label,
      pin: identity.pin,
      tunnelServer: this.#tunnelServer,
      acceptOriginalClient,
    });
    link.listener = clients;
    this.#live = { link, clients };
    let steadyTimer: NodeJS.Timeout | undefined;
    try {
      await link.loggedIn;
      this.#current = { state: 'up', since: new Date() };
      this.#log.info({ url: this.record.url }, 'The link to a bridge is up');
      steadyTimer = setTimeout(() => this.#noteSteady(), STEADY_MS);
      return await link.closed;
    } finally {
      clearTimeout(steadyTimer);
      this.#live = undefined;
      clients.onPeers(new Set());
    }
  }

  #noteSteady(): void {
    clearTimeout(this.#outageTimer);
    [this.#outageTimer, this.#isOutage, this.#failures] = [undefined, false, 0];
    this.#context.onFixed(this.record);
  }

  #noteFailure(error: string): void {
    if (error !== this.#current.error) this.#log.warn({ reason: error }, 'The link to a bridge is down');
    const since = this.#current.state === 'down' ? this.#current.since : new Date();
    this.#current = { state: 'down', since, error };
    this.#lastError = error;
    if (this.#isOutage) this.#context.onOutage(this.record, error);
    this.#watchOutage();
  }

  #watchOutage(): void {
    this.#outageTimer ??= setTimeout(() => {
      this.#isOutage = true;
      if (this.#current.state !== 'up') this.#context.onOutage(this.record, this.#lastError);
    }, this.#context.settings.BRIDGE_ALERT_SECONDS * 1000);
  }
}
