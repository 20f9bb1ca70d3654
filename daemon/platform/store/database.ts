import { existsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../common/errors.js';
import { isUnwritable } from '../../common/unwritable.js';
import { isDamage, withRestoreAdvice } from './backup/recovery/advice.js';
import { PrivateDatabase } from './backup/recovery/private-database.js';
import { replacementDir } from './backup/recovery/replace.js';
import { connect } from './connect.js';
import { databaseAddress, migrateWhenReachable, type StoreSettings } from './open.js';
import { Probe, readEveryTable } from './probe.js';
import { DatabaseSockets, noAnswer } from './sockets.js';
import { Store } from './store.js';
import { describeTrouble, findFullDisk, type Trouble } from './trouble.js';

/** A start waits this long for a database that neither opens nor fails. */
const OPEN_PATIENCE_MS = 20_000;
const REOPEN_DELAY_MS = 2000;
const IDLE_PROBE_MS = 30_000;
const STOP_PATIENCE_MS = 3000;
/** Writes to a damaged table fail while others work. This paces their retries. */
const DAMAGE_PAUSE_MS = 5000;
/** Damage is over once nothing has met it for this long, and every table can be read. */
const DAMAGE_QUIET_MS = 20_000;
/** The advice lists the backups, which is too much to do for each look at the trouble. */
const DIAGNOSIS_REUSE_MS = 10_000;

export interface DatabaseHost {
  /** Rejects unless this process holds the state directory. */
  holdLock(): Promise<void>;
  /** A restore has built a new private database, which the next start swaps in. */
  onReplaced(): void;
}

/** The daemon's database: opens it, tries again until that works, and watches that it takes writes. */
export class Database {
  readonly store: Store;
  readonly #settings: StoreSettings;
  readonly #log: Logger;
  readonly #host: DatabaseHost;
  readonly #sockets = new DatabaseSockets();
  readonly #probe: Probe;
  readonly #timer = setInterval(() => void this.check(), IDLE_PROBE_MS).unref();
  #private: PrivateDatabase | undefined;
  #opening: Promise<void> | undefined;
  #isMigrated = false;
  #isClosed = false;
  #damage: { readonly error: unknown; readonly at: number } | undefined;
  #diagnosis: { readonly of: string; readonly at: number; readonly trouble: Promise<Trouble> } | undefined;

  constructor(settings: StoreSettings, log: Logger, host: DatabaseHost) {
    this.#settings = settings;
    this.#log = log;
    this.#host = host;
    const address = databaseAddress(settings);
    // No feature may see a schema that is older or newer than its own.
    this.#sockets.isOpen = false;
    this.store = new Store(connect(address, this.#sockets), log, {
      tryWrite: () => this.#recover(),
      onSlowWrite: () => void this.check(),
      onFailure: (error) => {
        if (isDamage(error)) this.#damage = { error, at: performance.now() };
      },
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
      throw new SetupError('The database is still starting or being upgraded, or does not answer');
    });
    await Promise.race([this.open(), late]).catch((error: unknown) => this.store.reportOutage(error));
  }

  /** Finds out whether the database takes a write now, and marks the store as down if not. Never rejects. */
  async check(): Promise<void> {
    if (!this.#isMigrated || !this.store.isUp) return;
    try {
      await this.#probe.run();
      const damage = this.#damage;
      if (damage === undefined || performance.now() - damage.at < DAMAGE_QUIET_MS) return;
      await readEveryTable(this.store.sql);
      if (this.#damage === damage) this.#damage = undefined;
    } catch (error) {
      this.store.reportOutage(error);
    }
  }

  /** Undefined while all is well. It asks the database nothing, and never rejects. */
  trouble(): Promise<Trouble | undefined> {
    const error = this.store.isUp ? this.#damage?.error : this.store.failure;
    if (error === undefined) return Promise.resolve(undefined);
    const [of, at] = [errorMessage(error), performance.now()];
    if (this.#diagnosis?.of !== of || at - this.#diagnosis.at > DIAGNOSIS_REUSE_MS) {
      // The backups may lie on the very pool that hangs.
      const plain = delay(1000, describeTrouble(error), { ref: false });
      this.#diagnosis = { of, at, trouble: Promise.race([this.#diagnose(error).catch(() => plain), plain]) };
    }
    return this.#diagnosis.trouble;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    await Promise.all([this.store.close(), this.#probe.close()]);
    const patience = delay(STOP_PATIENCE_MS, undefined, { ref: false });
    await Promise.race([this.#opening?.catch(() => undefined), patience]);
    await (this.#isMigrated ? this.#private?.close() : this.#private?.stop());
  }

  async #diagnose(error: unknown): Promise<Trouble> {
    const full = this.#settings.DATABASE_URL === '' && (await findFullDisk(this.#settings.STATE_DIR));
    if (full) return full;
    if (this.#private === undefined) return describeTrouble(error);
    const failedStart = await this.#private.trouble();
    return describeTrouble(
      error,
      failedStart ?? errorMessage(await withRestoreAdvice(error, this.#settings)),
    );
  }

  async #recover(): Promise<void> {
    if (this.#private && existsSync(replacementDir(this.#settings.STATE_DIR))) this.#host.onReplaced();
    if (isDamage(this.store.failure)) await delay(DAMAGE_PAUSE_MS, undefined, { ref: false });
    if (!this.#isMigrated) {
      if (this.#opening === undefined) await delay(REOPEN_DELAY_MS, undefined, { ref: false });
      if (!this.#isClosed) await this.open();
    }
    await this.#probe.run();
  }

  async #open(): Promise<void> {
    const isPrivate = this.#settings.DATABASE_URL === '';
    // A database elsewhere is worth having even while this disk is read-only.
    await this.#host.holdLock().catch((error: unknown) => {
      if (isPrivate || !isUnwritable(error)) throw error;
    });
    if (isPrivate) this.#private ??= await PrivateDatabase.start(this.#settings, this.#log);
    await migrateWhenReachable(this.#probe.sql, this.#settings, this.#log);
    this.#isMigrated = this.#sockets.isOpen = true;
  }
}
