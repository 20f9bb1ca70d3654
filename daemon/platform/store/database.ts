import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { SetupError } from '../../common/errors.js';
import { isUnwritable } from '../process/state-dir.js';
import { PrivateCluster } from './cluster/cluster.js';
import { connect } from './connect.js';
import { databaseAddress, migrateWhenReachable, type StoreSettings } from './open.js';
import { Probe } from './probe.js';
import { DatabaseSockets, noAnswer } from './sockets.js';
import { Store } from './store.js';

/** A start waits this long for a database that neither opens nor fails. */
const OPEN_PATIENCE_MS = 20_000;
const REOPEN_DELAY_MS = 2000;
const IDLE_PROBE_MS = 30_000;
const STOP_PATIENCE_MS = 3000;

/** The daemon's database: opens it, tries again until that works, and watches that it takes writes. */
export class Database {
  readonly store: Store;
  readonly #settings: StoreSettings;
  readonly #log: Logger;
  readonly #lock: () => Promise<void>;
  readonly #sockets = new DatabaseSockets();
  readonly #probe: Probe;
  readonly #timer = setInterval(() => void this.check(), IDLE_PROBE_MS).unref();
  #cluster: PrivateCluster | undefined;
  #opening: Promise<void> | undefined;
  #isMigrated = false;
  #isClosed = false;

  /** `lock` rejects unless this process holds the state directory. */
  constructor(settings: StoreSettings, log: Logger, lock: () => Promise<void>) {
    this.#settings = settings;
    this.#log = log;
    this.#lock = lock;
    const address = databaseAddress(settings);
    // No feature may see a schema that is older or newer than its own.
    this.#sockets.isOpen = false;
    this.store = new Store(connect(address, this.#sockets), log, {
      tryWrite: () => this.#openAndProbe(),
      onSlowWrite: () => void this.check(),
    });
    this.#probe = new Probe(address, {
      onLate: () => this.store.reportOutage(noAnswer()),
      onHung: () => {
        this.#sockets.isOpen = false;
        this.#sockets.destroyAll();
      },
      onAnswer: () => (this.#sockets.isOpen = true),
    });
  }

  /** Rejects with what the operator has to do. */
  open(): Promise<void> {
    return (this.#opening ??= this.#open().finally(() => (this.#opening = undefined)));
  }

  /** Never rejects. If the database does not open soon, the store is down until it does. */
  async openOrKeepTrying(): Promise<void> {
    const late = delay(OPEN_PATIENCE_MS, undefined, { ref: false }).then(() => {
      throw new SetupError('The database is still starting, or does not answer');
    });
    await Promise.race([this.open(), late]).catch((error: unknown) => this.store.reportOutage(error));
  }

  /** Finds out whether the database takes a write now, and marks the store as down if not. Never rejects. */
  async check(): Promise<void> {
    if (!this.#isMigrated || !this.store.isUp) return;
    await this.#probe.run().catch((error: unknown) => this.store.reportOutage(error));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    await Promise.all([this.store.close(), this.#probe.close()]);
    await Promise.race([
      this.#opening?.catch(() => undefined),
      delay(STOP_PATIENCE_MS, undefined, { ref: false }),
    ]);
    await this.#cluster?.stop();
  }

  async #openAndProbe(): Promise<void> {
    if (!this.#isMigrated) {
      if (this.#opening === undefined) await delay(REOPEN_DELAY_MS, undefined, { ref: false });
      if (!this.#isClosed) await this.open();
    }
    await this.#probe.run();
  }

  async #open(): Promise<void> {
    const { DATABASE_URL, STATE_DIR, POSTGRES_BIN_DIR } = this.#settings;
    // A database elsewhere is worth having even while this disk is read-only.
    await this.#lock().catch((error: unknown) => {
      if (DATABASE_URL === '' || !isUnwritable(error)) throw error;
    });
    if (DATABASE_URL === '')
      this.#cluster ??= await PrivateCluster.start(STATE_DIR, POSTGRES_BIN_DIR, this.#log);
    await migrateWhenReachable(this.#probe.sql, this.#settings);
    this.#isMigrated = this.#sockets.isOpen = true;
  }
}
