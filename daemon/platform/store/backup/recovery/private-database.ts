import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../../../common/errors.js';
import { loadDatabase, requireLoadable } from '../load.js';
import { PrivateCluster } from '../../cluster/cluster.js';
import { clusterDataDir, clusterSocket, createCluster } from '../../cluster/layout.js';
import { connect } from '../../connect.js';
import { restoreAdvice, withRestoreAdvice } from './advice.js';
import { type DatabaseSettings, planStart, type StartPlan } from './plan.js';
import { type ClusterRecord, controlChecksum, recordFile, writeRecord } from './record.js';
import { buildReplacement, replacementDir, swapIn } from './replace.js';
import { saveAtStop } from './save-at-stop.js';

async function move(
  settings: DatabaseSettings,
  { from, to, backup: file }: Extract<StartPlan, { step: 'move' }>,
  log: Logger,
): Promise<void> {
  log.warn(`PostgreSQL ${from} is gone. Moving the database to PostgreSQL ${to}`);
  try {
    const backup = await requireLoadable(file);
    await buildReplacement(settings, (sql) => loadDatabase(sql, file, backup, { isComplete: true }));
  } catch (cause) {
    throw new SetupError(
      `Cannot move the database from PostgreSQL ${from} to ${to}: ${errorMessage(cause)}. ` +
        `It is unchanged, and PostgreSQL ${from} would run it. ${await restoreAdvice(settings)}`,
      { cause },
    );
  }
  await swapIn(settings.STATE_DIR);
  log.info(`Moved the database to PostgreSQL ${to}. The old one is kept in ${settings.STATE_DIR}`);
}

/** The private cluster from its creation on: it takes up a restore, and moves to a newer PostgreSQL. */
export class PrivateDatabase {
  readonly #settings: DatabaseSettings;
  readonly #cluster: PrivateCluster;
  readonly #log: Logger;

  private constructor(settings: DatabaseSettings, cluster: PrivateCluster, log: Logger) {
    this.#settings = settings;
    this.#cluster = cluster;
    this.#log = log;
  }

  /** The caller holds the lock on the state directory. A SetupError says what to do, and it may be tried again. */
  static async start(settings: DatabaseSettings, log: Logger): Promise<PrivateDatabase> {
    const { STATE_DIR: stateDir, POSTGRES_BIN_DIR: binDir } = settings;
    await swapIn(stateDir);
    const plan = await planStart(settings);
    if (plan.step === 'create') await createCluster(clusterDataDir(stateDir), binDir);
    if (plan.step === 'move') await move(settings, plan, log);
    try {
      const database = new PrivateDatabase(
        settings,
        await PrivateCluster.run(clusterDataDir(stateDir), binDir, log),
        log,
      );
      if (!existsSync(recordFile(stateDir))) database.#record({});
      return database;
    } catch (error) {
      throw await withRestoreAdvice(error, settings);
    }
  }

  /** Why the server, having stopped, does not start again, and what to do. */
  async trouble(): Promise<string | undefined> {
    const { failure } = this.#cluster;
    if (failure === undefined) return undefined;
    return planStart(this.#settings).then(
      async () => errorMessage(await withRestoreAdvice(failure, this.#settings)),
      errorMessage,
    );
  }

  /** Stops the server at once, as after a start that failed. */
  async stop(): Promise<void> {
    await this.#cluster.stop();
  }

  /** A clean stop, with the backup from which a newer PostgreSQL can go on. All other connections are idle. */
  async close(): Promise<void> {
    const { STATE_DIR: stateDir } = this.#settings;
    // A backup of a database that is being replaced would pass for the newest.
    if (existsSync(replacementDir(stateDir))) return this.stop();
    const sql = connect({ path: clusterSocket(stateDir) });
    let backup: string | undefined;
    try {
      backup = await saveAtStop(sql, this.#settings);
    } catch (error) {
      this.#log.error({ reason: errorMessage(error) }, 'The backup at the stop failed');
      this.#record({ stopFailure: errorMessage(error) });
    }
    const hasEnded = await this.#cluster.stop().finally(() => sql.end({ timeout: 0 }));
    if (hasEnded && backup !== undefined)
      this.#record({ stop: { backup: basename(backup), control: controlChecksum(stateDir) } });
  }

  #record(record: ClusterRecord): void {
    try {
      writeRecord(this.#settings.STATE_DIR, record);
    } catch (error) {
      this.#log.warn(`Cannot write ${recordFile(this.#settings.STATE_DIR)}: ${errorMessage(error)}`);
    }
  }
}
