import type { Store, Transaction } from '../../../platform/store/store.js';
import type { ActiveJob, ActiveJobs } from './active-jobs.js';
import { loadJobs, type StoredJob } from '../rows.js';
import { spoolKey } from '../spool.js';
import type { Job } from '../types.js';

/** "jobs" in ASCII. With the machine's id, it names a lock in PostgreSQL. */
const LOCK_CLASS = 0x6a6f6273;

export type ChangeListener = (active: ActiveJob, before: Job | undefined) => void;

/**
 * Keeps the active jobs equal to the store. Writers take turns. A write that fails may still have been committed, so
 * the next turn begins by reading what really is there.
 */
export class JobWriter {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #activeJobs: ActiveJobs;
  readonly #onChange: ChangeListener;
  #turns: Promise<unknown> = Promise.resolve();
  #isInDoubt = true;

  constructor(store: Store, machineId: number, activeJobs: ActiveJobs, onChange: ChangeListener) {
    this.#store = store;
    this.#machineId = machineId;
    this.#activeJobs = activeJobs;
    this.#onChange = onChange;
  }

  takeTurn<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const turn = this.#turns.then(async () => {
      if (this.#isInDoubt) await this.#reload();
      return task();
    });
    this.#turns = turn.catch(() => {});
    return turn;
  }

  /** Resolves when the turns that were asked for so far are over. */
  async settled(): Promise<void> {
    await this.#turns;
  }

  /** For use within a turn. `write` returns the jobs as it has left them. */
  async commit(write: (tx: Transaction) => Promise<StoredJob[]>): Promise<StoredJob[]> {
    this.#isInDoubt = true;
    const jobs = await this.#store.write(async (tx) => {
      // Also waits for a commit that a cut connection or a dead daemon has left under way.
      await tx.sql`select pg_advisory_xact_lock(${LOCK_CLASS}::int, ${this.#machineId}::int)`;
      return write(tx);
    });
    this.#isInDoubt = false;
    for (const stored of jobs) {
      const { active, before } = this.#activeJobs.put(stored);
      this.#onChange(active, before);
    }
    return jobs;
  }

  async #reload(): Promise<void> {
    const known = this.#activeJobs.all();
    const ids = known.map(({ stored }) => stored.job.id);
    const found = await this.commit((tx) => loadJobs(tx.sql, this.#machineId, ids));
    const keys = new Set(found.map(({ job }) => spoolKey(job)));
    for (const active of known) if (!keys.has(active.key)) this.#activeJobs.remove(active);
  }
}
