import { formatZfsNumber, parseZfsNumber } from '../../../platform/host/zpool/numbers.js';
import type { PreserverEvent } from './event.js';
import { LogFile } from './file.js';

/** `zfs send` writes every second. A file older than this is left from the replication before. */
const STALE_MS = 10_000;

/** Adds up what `zfs send -v` writes, with or without `-P`. */
export class SendProgress {
  total = 0;
  #ofEarlierSnapshots = 0;
  #ofSnapshot = 0;
  #snapshot = '';

  get sent(): number {
    return this.#ofEarlierSnapshots + this.#ofSnapshot;
  }

  read(line: string): void {
    const [, total, estimate] =
      /^(?:size\s+|total estimated size is )(\S+)|estimated size is (\S+)/.exec(line) ?? [];
    if (total !== undefined) this.total = parseZfsNumber(total) ?? 0;
    if (estimate !== undefined) this.total += parseZfsNumber(estimate) ?? 0;

    const [, amount = '', snapshot = ''] = /^\d\d:\d\d:\d\d\s+(\S+)\s+(.*)/.exec(line) ?? [];
    const bytes = parseZfsNumber(amount);
    if (bytes === null) return;
    // The count starts again with each snapshot of a stream.
    if (snapshot !== this.#snapshot) this.#ofEarlierSnapshots = this.sent;
    this.#snapshot = snapshot;
    this.#ofSnapshot = bytes;
  }
}

/** A replication that lpreserver has started and not yet ended. Plain JSON. */
export interface RunningReplication {
  readonly dataset: string;
  readonly progressFile: string;
}

/** Follows the progress file of one replication. Only numbers are taken from it. */
export class ProgressReader {
  #file: LogFile | undefined;
  #progress = new SendProgress();
  #lastSent = 0;

  constructor(readonly replication: RunningReplication) {}

  /** An event, if more has been sent since the last one. */
  async read(): Promise<PreserverEvent | undefined> {
    const file = (this.#file ??= await this.#openFresh());
    if (file === undefined) return undefined;
    for (let lines = await file.readLines(); lines !== undefined; lines = await file.readLines()) {
      if (lines === 'rewritten') {
        // Each dataset of a replication has a `zfs send` of its own, which overwrites the file.
        file.rewind();
        this.#progress = new SendProgress();
      } else {
        for (const line of lines) this.#progress.read(line);
      }
    }
    const { sent, total } = this.#progress;
    if (sent === this.#lastSent || sent === 0) return undefined;
    this.#lastSent = sent;
    return progressEvent(this.replication.dataset, sent, total);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async #openFresh(): Promise<LogFile | undefined> {
    const file = await LogFile.open(this.replication.progressFile).catch(() => undefined);
    if (file === undefined || Date.now() - file.modifiedAtMs < STALE_MS) return file;
    await file.close();
    return undefined;
  }
}

function progressEvent(dataset: string, sent: number, total: number): PreserverEvent {
  const percent = Math.min(100, Math.floor((sent / total) * 100));
  const share = total > 0 ? ` of ${formatZfsNumber(total)} (${percent}%)` : '';
  const message = `Replicating ${dataset}: ${formatZfsNumber(sent)}${share}`;
  return { class: 'replication', outcome: 'progress', message, dataset, progress: { sent, total } };
}
