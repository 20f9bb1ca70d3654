import type { ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { type ClusterLayout, prepareCluster } from './layout.js';
import { findPostmaster, lastComplaint, startPostmaster, trimLog } from './postmaster.js';

const POLL_MS = 10;
const WATCH_INTERVAL_MS = 2000;
const RETRY_DELAY_MS = 300;
/** A start fails while backends of a killed server are still leaving. */
const START_ATTEMPTS = 30;
const STOP_TIMEOUT_MS = 30_000;

/** Keeps the private PostgreSQL running. One that an earlier daemon left behind is taken over as it is. */
export class PrivateCluster {
  readonly #layout: ClusterLayout;
  readonly #log: Logger;
  #child: ChildProcess | undefined;
  #check: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isStopping = false;

  private constructor(layout: ClusterLayout, log: Logger) {
    this.#layout = layout;
    this.#log = log;
  }

  /** The caller holds the lock on the state directory. */
  static async start(stateDir: string, binDir: string, log: Logger): Promise<PrivateCluster> {
    const cluster = new PrivateCluster(await prepareCluster(stateDir, binDir), log);
    await cluster.#bringUp();
    cluster.#timer = setInterval(() => cluster.#supervise(), WATCH_INTERVAL_MS).unref();
    return cluster;
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    clearInterval(this.#timer);
    await this.#check;
    // SIGINT is PostgreSQL's fast shutdown, SIGQUIT its immediate one.
    for (const signal of ['SIGINT', 'SIGQUIT']) {
      const running = await findPostmaster(this.#layout.dataDir);
      if (running === undefined) return;
      process.kill(running.pid, signal);
      const deadline = Date.now() + STOP_TIMEOUT_MS;
      while (Date.now() < deadline && (await findPostmaster(this.#layout.dataDir))) await delay(POLL_MS);
    }
  }

  #supervise(): void {
    if (this.#isStopping || this.#timer === undefined) return;
    this.#check ??= this.#restartIfGone()
      .catch((error: unknown) => this.#log.error(errorMessage(error)))
      .finally(() => (this.#check = undefined));
  }

  async #restartIfGone(): Promise<void> {
    trimLog(this.#layout);
    if (this.#child !== undefined || (await findPostmaster(this.#layout.dataDir))) return;
    this.#log.error('PostgreSQL has stopped; starting it again');
    await this.#bringUp();
  }

  async #bringUp(): Promise<void> {
    for (let attempts = 0; !this.#isStopping || this.#child !== undefined; await delay(POLL_MS)) {
      const running = await findPostmaster(this.#layout.dataDir);
      if (running?.isReady) return;
      if (running !== undefined || this.#child !== undefined) continue;
      if (attempts === START_ATTEMPTS)
        throw new SetupError(`PostgreSQL does not start: ${lastComplaint(this.#layout)}`);
      if (attempts++ > 0) await delay(RETRY_DELAY_MS);
      this.#spawn();
    }
  }

  #spawn(): void {
    const onGone = (): void => {
      this.#child = undefined;
      this.#supervise();
    };
    this.#child = startPostmaster(this.#layout).on('error', onGone).on('exit', onGone);
    this.#child.unref();
  }
}
