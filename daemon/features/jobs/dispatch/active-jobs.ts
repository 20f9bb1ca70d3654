import type { Report } from '../protocol.js';
import { commandBytes } from '../requests.js';
import type { StoredJob } from '../rows.js';
import { spoolKey } from '../spool.js';
import type { Job } from '../types.js';

/** An active job: what the store holds, and the changes that it does not hold yet. */
export interface ActiveJob {
  readonly key: string;
  stored: StoredJob;
  report?: Report;
  killedBy?: string;
  /** Live output has been sent up to this offset. Unknown for a job that an earlier daemon started. */
  sentUpTo?: number;
  hookFailures: number;
}

/** The pending and running jobs of one queue, each oldest first. */
interface Queue {
  readonly pending: Set<ActiveJob>;
  readonly running: Set<ActiveJob>;
}

function bytesOf({ job, secrets }: StoredJob): number {
  return commandBytes(job) + (secrets?.length ?? 0);
}

/** This host's active jobs in memory, so that scheduling and listing need no query. */
export class ActiveJobs {
  readonly #byKey = new Map<string, ActiveJob>();
  readonly #byName = new Map<string, ActiveJob>();
  readonly #queues = new Map<string | null, Queue>();
  #bytes = 0;

  get size(): number {
    return this.#byKey.size;
  }

  /** Of their commands and secrets. */
  get bytes(): number {
    return this.#bytes;
  }

  /** The named queues that hold a job. */
  queueNames(): string[] {
    return [...this.#queues.keys()].filter((name) => name !== null);
  }

  all(): ActiveJob[] {
    return [...this.#byKey.values()];
  }

  running(): ActiveJob[] {
    return [...this.#queues.values()].flatMap((members) => [...members.running]);
  }

  withKey(key: string): ActiveJob | undefined {
    return this.#byKey.get(key);
  }

  named(processId: string): ActiveJob | undefined {
    return this.#byName.get(processId);
  }

  /** Takes in a job as the store has it. A finished one leaves. */
  put(stored: StoredJob): { active: ActiveJob; before?: Job } {
    const { job } = stored;
    const key = spoolKey(job);
    const known = this.#byKey.get(key);
    const before = known?.stored.job;
    const active = known ?? this.#add({ key, stored, hookFailures: 0 });
    active.stored = stored;
    if (job.state === 'finished') {
      this.remove(active);
    } else if (job.state !== before?.state) {
      const members = this.#queueOf(job);
      members[job.state === 'running' ? 'pending' : 'running'].delete(active);
      members[job.state].add(active);
    }
    return { active, before };
  }

  remove(active: ActiveJob): void {
    const { job } = active.stored;
    const members = this.#queueOf(job);
    members.pending.delete(active);
    members.running.delete(active);
    if (members.pending.size + members.running.size === 0) this.#queues.delete(job.queue);
    this.#byKey.delete(active.key);
    this.#byName.delete(job.processId);
    this.#bytes -= bytesOf(active.stored);
  }

  /** The pending jobs whose turn it is, once those that are `finishing` have made room. */
  *due(plainLimit: number, finishing: ReadonlySet<ActiveJob>): Generator<ActiveJob> {
    for (const [queue, members] of this.#queues) {
      let room = queue === null ? plainLimit : 1;
      for (const active of members.running) if (!finishing.has(active)) room--;
      for (const active of members.pending) {
        if (finishing.has(active)) continue;
        if (room-- <= 0) break;
        yield active;
      }
    }
  }

  #add(active: ActiveJob): ActiveJob {
    this.#byKey.set(active.key, active);
    this.#byName.set(active.stored.job.processId, active);
    this.#bytes += bytesOf(active.stored);
    return active;
  }

  #queueOf({ queue }: Job): Queue {
    const members = this.#queues.get(queue) ?? { pending: new Set(), running: new Set() };
    this.#queues.set(queue, members);
    return members;
  }
}
