import { existsSync } from 'node:fs';
import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import { everySeconds } from '../../common/ticker.js';
import type { DatabaseSettings } from '../../platform/store/backup/recovery/plan.js';
import { readRecord, writeRecord } from '../../platform/store/backup/recovery/record.js';
import { listOldClusters, replacementDir } from '../../platform/store/backup/recovery/replace.js';
import { findBinaries } from '../../platform/store/cluster/binaries.js';
import { clusterMajor } from '../../platform/store/cluster/layout.js';
import type { Alerts } from '../alerts/types.js';
import {
  OLD_DATABASE,
  oldDatabaseAlert,
  POSTGRES_REMOVED,
  postgresRemovedAlert,
  stopBackupFailedAlert,
} from './alerts.js';

const RESTORE_POLL_SECONDS = 1;
const REVIEW_SECONDS = 600;

/** Tells what has become of the private cluster, and restarts the daemon onto one that a command has restored. */
export class DatabaseWatch {
  readonly #settings: DatabaseSettings;
  readonly #alerts: Alerts;
  readonly #log: Logger;
  readonly #stops: (() => void)[];

  constructor(settings: DatabaseSettings, alerts: Alerts, log: Logger, restart: () => void) {
    this.#settings = settings;
    this.#alerts = alerts;
    this.#log = log;
    const takeUpRestore = (): void => {
      if (!existsSync(replacementDir(settings.STATE_DIR))) return;
      this.stop();
      log.warn('The database has been restored from a backup');
      restart();
    };
    this.#stops = [
      everySeconds(RESTORE_POLL_SECONDS, takeUpRestore),
      everySeconds(REVIEW_SECONDS, () => void this.review()),
    ];
  }

  stop(): void {
    for (const stop of this.#stops) stop();
  }

  /** Never rejects. */
  async review(): Promise<void> {
    const { STATE_DIR: stateDir } = this.#settings;
    try {
      const old = listOldClusters(stateDir).map(oldDatabaseAlert);
      await this.#alerts.reconcile(OLD_DATABASE, old, { absent: () => 'forget' });
      await this.#reviewPrograms();
    } catch (error) {
      this.#log.warn(`Cannot look at the private database: ${errorMessage(error)}`);
    }
  }

  /** Call it once the database is open: until then, the failure may be what explains why it is not. */
  async reportLastStop(): Promise<void> {
    const { stopFailure } = readRecord(this.#settings.STATE_DIR);
    if (stopFailure === undefined) return;
    await this.#alerts.raise(stopBackupFailedAlert(stopFailure));
    writeRecord(this.#settings.STATE_DIR, {});
  }

  async #reviewPrograms(): Promise<void> {
    const major = clusterMajor(this.#settings.STATE_DIR);
    if (major === undefined) return;
    const binDir = await findBinaries({ configured: this.#settings.POSTGRES_BIN_DIR, major });
    await this.#alerts.reconcile(POSTGRES_REMOVED, binDir ? [] : [postgresRemovedAlert(major)]);
  }
}
