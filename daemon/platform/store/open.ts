import { existsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { type Logger, pino } from 'pino';
import { errorMessage, SetupError } from '../../common/errors.js';
import type { Settings } from '../config/schema.js';
import { lockStateDir, StateDirBusy } from '../process/state-dir.js';
import { isDamage, withRestoreAdvice } from './backup/recovery/advice.js';
import { backUpBeforeMigration } from './backup/recovery/before-migration.js';
import type { DatabaseSettings } from './backup/recovery/plan.js';
import { PrivateDatabase } from './backup/recovery/private-database.js';
import { clusterDataDir, clusterSocket } from './cluster/layout.js';
import { connect, type DatabaseAddress, type Sql } from './connect.js';
import { migrate } from './migrate.js';
import { isOutage } from './outage.js';
import { Store } from './store.js';

/** At boot a database server may come up after us. */
const CONNECT_PATIENCE_MS = 15_000;

export type StoreSettings = DatabaseSettings & Pick<Settings, 'DATABASE_URL'>;

export interface OpenStore {
  readonly store: Store;
  close(): Promise<void>;
}

export function databaseAddress(settings: StoreSettings): DatabaseAddress {
  if (settings.DATABASE_URL !== '') return settings.DATABASE_URL;
  return {
    // A long path can be shortened only once the cluster's folder is there.
    get path() {
      return clusterSocket(settings.STATE_DIR);
    },
  };
}

export async function migrateWhenReachable(
  sql: Sql,
  settings: StoreSettings,
  log: Logger,
  upTo?: number,
): Promise<void> {
  for (const deadline = performance.now() + CONNECT_PATIENCE_MS; ; await delay(200)) {
    try {
      await backUpBeforeMigration(sql, settings, log, upTo);
      return await migrate(sql, upTo);
    } catch (cause) {
      if (isOutage(cause) && !isDamage(cause) && performance.now() < deadline) continue;
      const advised = settings.DATABASE_URL === '' ? await withRestoreAdvice(cause, settings) : cause;
      if (advised instanceof SetupError) throw advised;
      const which = settings.DATABASE_URL === '' ? 'the private database' : 'the database at DATABASE_URL';
      throw new SetupError(`Cannot open ${which}: ${errorMessage(cause)}`, { cause });
    }
  }
}

async function connectAndMigrate(settings: StoreSettings, log: Logger, upTo?: number): Promise<Store> {
  const store = new Store(connect(databaseAddress(settings)), log);
  try {
    await migrateWhenReachable(store.sql, settings, log, upTo);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** Opens the store and migrates it, up to a version if given. The caller holds the lock on the state directory. */
export async function openStore(settings: StoreSettings, log: Logger, upTo?: number): Promise<OpenStore> {
  const isPrivate = settings.DATABASE_URL === '';
  const cluster = isPrivate ? await PrivateDatabase.start(settings, log) : undefined;
  try {
    const store = await connectAndMigrate(settings, log, upTo);
    return { store, close: () => store.close().finally(() => cluster?.close()) };
  } catch (error) {
    await cluster?.stop();
    throw error;
  }
}

/** For a command on the host: uses the running daemon's database, or starts it for the while. */
export async function withStore<Result>(
  settings: StoreSettings,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const log = pino({ level: 'silent' });
  const useRunning = async (): Promise<Result> => {
    const store = await connectAndMigrate(settings, log);
    return work(store).finally(() => store.close());
  };
  if (settings.DATABASE_URL !== '') return useRunning();
  if (!existsSync(clusterDataDir(settings.STATE_DIR))) {
    throw new SetupError(
      `There is no database in ${settings.STATE_DIR} that you may read: start the daemon once, or give --state-dir`,
    );
  }

  const lock = await lockStateDir(settings.STATE_DIR).catch((error: unknown) => {
    if (!(error instanceof StateDirBusy)) throw error;
  });
  if (!lock) return useRunning();
  try {
    const opened = await openStore(settings, log);
    return await work(opened.store).finally(() => opened.close());
  } finally {
    lock.release();
  }
}
