import type { Logger } from 'pino';
import { errorMessage, Refusal } from '../common/errors.js';
import type { Ledger } from './ledger.js';
import type { Entry, Roster } from './roster.js';
import type { Round } from './round.js';

const RETRY_MS = 500;
/** After a round the next waits this long for each other running job: a lone job is quick, a burst is grouped. */
const PAUSE_PER_JOB_MS = 4;
const MAX_PAUSE_MS = 40;

export interface SchedulerParts {
  readonly roster: Roster;
  readonly ledger: Ledger;
  readonly log: Logger;
  readonly concurrency: () => number;
  readonly newRound: () => Round;
}

/** Runs rounds: each stores the news of the runner and starts the jobs whose turn has come. */
export class Scheduler {
  readonly #withNews = new Set<Entry>();
  #isOn = false;
  #isWanted = false;
  #timer?: NodeJS.Timeout;
  #notBefore = 0;
  #lastFailure?: string;

  constructor(private readonly parts: SchedulerParts) {}

  start(): void {
    this.#isOn = true;
    this.wake(this.parts.roster.all());
  }

  stop(): void {
    this.#isOn = false;
    clearTimeout(this.#timer);
  }

  wake(withNews: readonly Entry[] = []): void {
    for (const entry of withNews) this.#withNews.add(entry);
    this.#isWanted = true;
    if (!this.#isOn || this.#timer !== undefined) return;
    this.#timer = setTimeout(() => void this.#tick(), Math.max(0, this.#notBefore - performance.now()));
  }

  /** Runs a round now, and rejects if it cannot be stored. */
  runRound(): Promise<void> {
    return this.parts.ledger.takeTurn(async () => {
      const round = this.parts.newRound();
      const handled: Entry[] = [];
      try {
        await this.#fill(round, handled);
        await round.commit(this.parts.ledger);
      } catch (error) {
        this.wake(handled);
        throw error;
      }
      if (round.isFull) this.wake(handled);
      if (round.size === 0) return;
      const others = this.parts.roster.running().length - 1;
      this.#notBefore = performance.now() + Math.min(MAX_PAUSE_MS, others * PAUSE_PER_JOB_MS);
    });
  }

  async #fill(round: Round, handled: Entry[]): Promise<void> {
    for (const entry of [...this.#withNews]) {
      if (round.isFull) return;
      this.#withNews.delete(entry);
      if (this.parts.roster.withKey(entry.key) !== entry) continue;
      handled.push(entry);
      await round.catchUp(entry);
    }
    // All the news is in by now, so no job starts that was cancelled or came from a backup.
    for (const entry of this.#isOn ? this.parts.roster.due(this.parts.concurrency(), round.leaving) : []) {
      if (round.isFull) return;
      if (entry.killedBy === undefined) await round.start(entry);
    }
  }

  async #tick(): Promise<void> {
    this.#isWanted = false;
    try {
      await this.runRound();
      this.#lastFailure = undefined;
    } catch (error) {
      this.#isWanted = true;
      this.#notBefore = performance.now() + RETRY_MS;
      this.#reportFailure(error);
    }
    this.#timer = undefined;
    if (this.#isWanted) this.wake();
  }

  #reportFailure(error: unknown): void {
    const message = errorMessage(error);
    // The store reports its own outages.
    if (message === this.#lastFailure || (error instanceof Refusal && error.kind === 'unavailable')) return;
    this.#lastFailure = message;
    this.parts.log.error(`Could not store the progress of jobs, and will try again: ${message}`);
  }
}
