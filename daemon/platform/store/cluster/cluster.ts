import type { ChildProcess } from 'node:child_process';
import { statfsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { everySeconds } from '../../../common/ticker.js';
import { protectFromOomKiller } from '../../host/limits.js';
import { ClusterDamaged, type ClusterLayout, findLayout, hostRemedy, logFileOf } from './layout.js';
import { findPostmaster, POLL_MS, type Postmaster, stopPostmaster } from './postmaster.js';
import { lastComplaint, startPostmaster, trimLog } from './start-postmaster.js';

const WATCH_SECONDS = 2;
const RETRY_DELAY_MS = 300;
/** A start fails while backends of a killed server are still leaving. */
const START_ATTEMPTS = 30;
/** One segment of the WAL. */
const FULL_DISK_BYTES = 4 * 1024 * 1024;
/** Complaints about the host, for which a backup is no cure. */
const HOST_TROUBLE =
  /No space left|quota exceeded|Read-only file system|Permission denied|permissions|shared memory|semaphore|allocate memory|Too many open|could not fork|shared librar|Shared object|^spawn /i;

/** Keeps a PostgreSQL running on a data directory. One that an earlier daemon left behind is taken over as it is. */
export class PrivateCluster {
  readonly #dataDir: string;
  readonly #configuredBinDir: string;
  readonly #log: Logger;
  #child: ChildProcess | undefined;
  #spawnError: string | undefined;
  #known: Postmaster | undefined;
  #check: Promise<void> | undefined;
  #stopWatching: (() => void) | undefined;
  #isStopping = false;
  #failure: unknown;

  private constructor(dataDir: string, configuredBinDir: string, log: Logger) {
    this.#dataDir = dataDir;
    this.#configuredBinDir = configuredBinDir;
    this.#log = log;
  }

  /** The cluster exists, and the caller holds the lock on it. */
  static async run(dataDir: string, configuredBinDir: string, log: Logger): Promise<PrivateCluster> {
    const cluster = new PrivateCluster(dataDir, configuredBinDir, log);
    await cluster.#bringUp();
    cluster.#stopWatching = everySeconds(WATCH_SECONDS, () => cluster.#supervise());
    return cluster;
  }

  /** Why the server, having stopped, does not start again. */
  get failure(): unknown {
    return this.#failure;
  }

  /** Resolves to whether the server has ended. */
  async stop(): Promise<boolean> {
    this.#isStopping = true;
    this.#stopWatching?.();
    await this.#check;
    return stopPostmaster(this.#dataDir);
  }

  #supervise(): void {
    if (this.#isStopping || this.#stopWatching === undefined) return;
    this.#check ??= this.#restartIfGone()
      .catch((error: unknown) => {
        if (errorMessage(error) !== errorMessage(this.#failure)) this.#log.error(errorMessage(error));
        this.#failure = error;
      })
      .finally(() => (this.#check = undefined));
  }

  async #find(): Promise<Postmaster | undefined> {
    return (this.#known = await findPostmaster(this.#dataDir, this.#known));
  }

  async #restartIfGone(): Promise<void> {
    trimLog(logFileOf(this.#dataDir));
    if (this.#child === undefined && (await this.#find()) === undefined) {
      if (this.#failure === undefined) this.#log.error('PostgreSQL has stopped; starting it again');
      await this.#bringUp();
    }
    this.#failure = undefined;
  }

  /** The programs are looked for only now: a server that runs already may have outlived its package. */
  async #bringUp(): Promise<void> {
    let layout: ClusterLayout | undefined;
    for (let attempts = 0; ; await delay(POLL_MS)) {
      const running = await this.#find();
      if (running?.isReady) return protectFromOomKiller(running.pid, { withChildren: true });
      // A child that has not written its pid file yet could not be stopped.
      if (this.#isStopping && (running !== undefined || this.#child === undefined)) return;
      if (running !== undefined || this.#child !== undefined) continue;
      layout ??= await findLayout(this.#dataDir, this.#configuredBinDir);
      if (attempts === START_ATTEMPTS) throw this.#doesNotStart(layout);
      if (attempts++ > 0) await delay(RETRY_DELAY_MS);
      this.#spawn(layout);
    }
  }

  #doesNotStart(layout: ClusterLayout): SetupError {
    // The log cannot tell, since its last line is cut short.
    const { bavail, bsize } = statfsSync(layout.dataDir);
    if (bavail * bsize < FULL_DISK_BYTES)
      return new SetupError(
        `PostgreSQL does not start: No space left on the disk of ${layout.dataDir}. Make room`,
      );
    const complaint = this.#spawnError ?? lastComplaint(layout);
    const Kind = HOST_TROUBLE.test(complaint) ? SetupError : ClusterDamaged;
    return new Kind(`PostgreSQL does not start: ${complaint}${hostRemedy(complaint)}`);
  }

  #spawn(layout: ClusterLayout): void {
    const onGone = (error: unknown): void => {
      this.#spawnError = error instanceof Error ? error.message : undefined;
      this.#child = undefined;
      this.#supervise();
    };
    this.#child = startPostmaster(layout).on('error', onGone).on('exit', onGone);
    this.#child.unref();
  }
}
