import type { Report } from './protocol.js';
import { commandBytes } from './requests.js';
import type { StoredJob } from './rows.js';
import { spoolKey } from './spool.js';
import type { Job } from './types.js';

/** An active job: what the store holds, and the news that it does not hold yet. */
export interface Entry {
  readonly key: string;
  stored: StoredJob;
  report?: Report;
  killedBy?: string;
  /** Live output has been sent up to this offset. Unknown for a job that an earlier daemon started. */
  sentUpTo?: number;
  hookFailures: number;
}

/** The pending and running jobs of one queue, each oldest first. */
interface Lane {
  readonly pending: Set<Entry>;
  readonly running: Set<Entry>;
}

/** This host's active jobs in memory, so that scheduling and listing need no query. */
export class ActiveJobs {
  readonly #byKey = new Map<string, Entry>();
  readonly #byName = new Map<string, Entry>();
  readonly #lanes = new Map<string | null, Lane>();
  #commandBytes = 0;

  get size(): number {
    return this.#byKey.size;
  }

  get commandBytes(): number {
    return this.#commandBytes;
  }

  all(): Entry[] {
    return [...this.#byKey.values()];
  }

  running(): Entry[] {
    return [...this.#lanes.values()].flatMap((lane) => [...lane.running]);
  }

  withKey(key: string): Entry | undefined {
    return this.#byKey.get(key);
  }

  named(processId: string): Entry | undefined {
    return this.#byName.get(processId);
  }

  /** Takes in a job as the store has it. A finished one leaves. */
  put(stored: StoredJob): { entry: Entry; before?: Job } {
    const { job } = stored;
    const key = spoolKey(job);
    const known = this.#byKey.get(key);
    const before = known?.stored.job;
    const entry = known ?? this.#add({ key, stored, hookFailures: 0 });
    entry.stored = stored;
    if (job.state === 'finished') {
      this.remove(entry);
    } else if (job.state !== before?.state) {
      const lane = this.#laneOf(job);
      lane[job.state === 'running' ? 'pending' : 'running'].delete(entry);
      lane[job.state].add(entry);
    }
    return { entry, before };
  }

  remove(entry: Entry): void {
    const { job } = entry.stored;
    const lane = this.#laneOf(job);
    lane.pending.delete(entry);
    lane.running.delete(entry);
    if (lane.pending.size + lane.running.size === 0) this.#lanes.delete(job.queue);
    this.#byKey.delete(entry.key);
    this.#byName.delete(job.processId);
    this.#commandBytes -= commandBytes(job);
  }

  /** The pending jobs whose turn it is, once those that are `leaving` have finished. */
  *due(plainLimit: number, leaving: ReadonlySet<Entry>): Generator<Entry> {
    for (const [queue, lane] of this.#lanes) {
      let room = queue === null ? plainLimit : 1;
      for (const entry of lane.running) if (!leaving.has(entry)) room--;
      for (const entry of lane.pending) {
        if (leaving.has(entry)) continue;
        if (room-- <= 0) break;
        yield entry;
      }
    }
  }

  #add(entry: Entry): Entry {
    this.#byKey.set(entry.key, entry);
    this.#byName.set(entry.stored.job.processId, entry);
    this.#commandBytes += commandBytes(entry.stored.job);
    return entry;
  }

  #laneOf({ queue }: Job): Lane {
    const lane = this.#lanes.get(queue) ?? { pending: new Set(), running: new Set() };
    this.#lanes.set(queue, lane);
    return lane;
  }
}
