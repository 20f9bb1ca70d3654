import type { Identity } from '../identity.js';
import type { JobHooks } from '../job-hooks.js';
import { jsonBytes, readEndedOutputs } from '../outputs.js';
import { RUNNER_VERSION } from '../protocol.js';
import { commandBytes } from '../requests.js';
import type { StoredJob } from '../rows.js';
import { logPath } from '../spool.js';
import type { Job, JobEvent } from '../types.js';
import type { ActiveJob } from './active-jobs.js';

/** These bound both the time that a batch holds the event loop and the burst that it sends to subscribers. */
const MAX_JOBS = 100;
const MAX_BYTES = 512 * 1024;

/** Collects the changes to jobs, and their events, that go into one commit. */
export class JobBatch {
  readonly #identity: Identity;
  readonly #hooks: JobHooks;
  readonly changes = new Map<ActiveJob, StoredJob>();
  readonly events: { active: ActiveJob; event: JobEvent }[] = [];
  readonly finishing = new Set<ActiveJob>();
  #bytes = 0;

  constructor(identity: Identity, hooks: JobHooks) {
    this.#identity = identity;
    this.#hooks = hooks;
  }

  get hasRoomForEvents(): boolean {
    return this.#bytes < MAX_BYTES;
  }

  get isFull(): boolean {
    return this.changes.size >= MAX_JOBS || !this.hasRoomForEvents;
  }

  /** A change that has no `dispatcher` event. */
  change(active: ActiveJob, job: Job): void {
    const isStart = active.stored.job.state === 'pending' && job.state === 'running';
    const start = isStart && { bootId: this.#identity.bootId, runnerVersion: RUNNER_VERSION };
    this.changes.set(active, { ...active.stored, job, ...start });
  }

  /** A change with its event, which carries the end of the output so far. */
  async add(active: ActiveJob, changed: Job): Promise<void> {
    const outputs = await readEndedOutputs(logPath(this.#identity.spool, active.key), changed);
    const job = this.#hooks.judge(changed, outputs.at(-1)?.text ?? '');
    this.change(active, job);
    if (job.state === 'finished') this.finishing.add(active);
    this.events.push({ active, event: { job, outputs } });
    this.#bytes += outputs.reduce((sum, { text }) => sum + jsonBytes(text), commandBytes(job));
  }
}
