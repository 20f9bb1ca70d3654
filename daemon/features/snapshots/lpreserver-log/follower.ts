import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Logger } from 'pino';
import { errorMessage } from '../../../common/errors.js';
import type { PreserverEvent } from './event.js';
import type { Position } from './file.js';
import { type LogLine, parseLogLine } from './lines.js';
import type { RunningReplication } from './progress.js';
import { runningAfter, watchReplication } from './replication-watch.js';
import { LogTail } from './tail.js';
import { watchFile } from './watcher.js';

/** Catches what the watcher misses, as on NFS, and a log whose folder does not exist yet. */
const POLL_MS = 5000;

/** How far a log has been turned into events. Plain JSON. */
export interface Cursor {
  readonly path: string;
  readonly position: Position;
  readonly replication?: RunningReplication;
}

export interface FollowerOptions {
  readonly path: string;
  readonly stored: Cursor | undefined;
  /** Must store the events and the cursor together, which is what makes each line exactly one event. */
  readonly announce: (lines: readonly LogLine[], cursor: Cursor) => Promise<void>;
  readonly reportProgress: (event: PreserverEvent) => void;
  readonly log: Logger;
}

/** Turns the lines of lpreserver's log into events as they are written. */
export class LogFollower {
  readonly #options: FollowerOptions;
  #cursor: Cursor | undefined;
  #tail: LogTail | undefined;
  #reading: Promise<void> | undefined;
  #isHinted = false;
  #isStopped = false;
  #complaint = '';
  #timer: NodeJS.Timeout | undefined;
  #watching: Promise<() => Promise<void>> | undefined;
  #stopProgress: (() => void) | undefined;

  constructor(options: FollowerOptions) {
    this.#options = options;
    if (options.stored?.path === options.path) this.#cursor = options.stored;
  }

  /** Once this resolves, every line that is written becomes an event. */
  async start(): Promise<void> {
    await this.#open().catch((error: unknown) => this.#complain(error));
    this.#followProgress(this.#cursor?.replication);
    this.#timer = setInterval(() => this.#poll(), POLL_MS);
    this.#poll();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearInterval(this.#timer);
    await this.#reading;
    this.#followProgress(undefined);
    await this.#watching?.then((stopWatching) => stopWatching());
    await this.#tail?.close();
  }

  #poll(): void {
    this.#hint();
    // Most hosts have no such folder, and so never load the watcher.
    if (this.#watching !== undefined) return;
    stat(dirname(this.#options.path)).then(
      () => this.#watch(),
      () => undefined,
    );
  }

  #hint(): void {
    this.#isHinted = true;
    if (!this.#isStopped) this.#reading ??= this.#readWhileHinted();
  }

  async #readWhileHinted(): Promise<void> {
    try {
      const tail = this.#tail ?? (await this.#open());
      while (this.#isHinted && !this.#isStopped) {
        this.#isHinted = false;
        const lines = await tail.readLines();
        if (lines === undefined) continue;
        await this.#announce(lines, tail.position);
        this.#isHinted = true;
      }
      this.#complaint = '';
    } catch (error) {
      this.#complain(error);
      // The next poll goes on from the last batch that was announced.
      await this.#tail?.close().catch(() => undefined);
      this.#tail = undefined;
    }
    this.#reading = undefined;
  }

  async #open(): Promise<LogTail> {
    this.#tail = await LogTail.open(this.#options.path, this.#cursor?.position);
    if (this.#cursor === undefined) await this.#announce([], this.#tail.position);
    return this.#tail;
  }

  async #announce(texts: readonly string[], position: Position): Promise<void> {
    const lines = texts.map(parseLogLine).filter((line) => line !== undefined);
    const before = this.#cursor?.replication;
    const cursor = { path: this.#options.path, position, replication: runningAfter(lines, before) };
    if (cursor.replication !== before) this.#followProgress(undefined);
    await this.#options.announce(lines, cursor);
    this.#cursor = cursor;
    if (cursor.replication !== before) this.#followProgress(cursor.replication);
  }

  #watch(): void {
    if (this.#isStopped) return;
    this.#watching ??= watchFile(
      this.#options.path,
      () => this.#hint(),
      (error) =>
        this.#options.log.warn(
          `Cannot watch LP_LOG, so it is read every ${POLL_MS / 1000} s: ${errorMessage(error)}`,
        ),
    );
  }

  #followProgress(replication: RunningReplication | undefined): void {
    this.#stopProgress?.();
    this.#stopProgress = replication && watchReplication(replication, this.#options.reportProgress);
  }

  /** Says each trouble once, not at every poll. */
  #complain(error: unknown): void {
    const complaint = `Cannot follow LP_LOG: ${errorMessage(error)}`;
    if (complaint !== this.#complaint) this.#options.log.warn(complaint);
    this.#complaint = complaint;
  }
}
