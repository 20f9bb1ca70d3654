import { Refusal } from '../../common/errors.js';
import type { Transaction } from '../../platform/store/store.js';
import type { Identity } from './identity.js';
import type { JobHooks } from './job-hooks.js';
import type { JobWriter } from './job-writer.js';
import { JOB_MODEL, toJobObject } from './model.js';
import { readEndedOutputs, weightOf } from './outputs.js';
import { commandBytes } from './requests.js';
import type { Entry } from './active-jobs.js';
import { type StoredJob, updateJobs } from './rows.js';
import { logPath } from './spool.js';
import { advanced, finished, started } from './transitions.js';
import type { Job, JobEvent } from './types.js';

/** These bound both the time that a batch holds the event loop and the burst that it sends to subscribers. */
const MAX_JOBS = 100;
const MAX_WEIGHT = 512 * 1024;
/** A hook that fails this often is passed over, since its job must still finish. */
const MAX_HOOK_FAILURES = 3;

/** The changes to jobs that go into one commit. */
export class JobBatch {
  readonly #identity: Identity;
  readonly #hooks: JobHooks;
  readonly leaving = new Set<Entry>();
  readonly #changes = new Map<Entry, StoredJob>();
  readonly #events: { entry: Entry; event: JobEvent }[] = [];
  #weight = 0;
  #inHookOf?: Entry;

  constructor(identity: Identity, hooks: JobHooks) {
    this.#identity = identity;
    this.#hooks = hooks;
  }

  get size(): number {
    return this.#changes.size;
  }

  get isFull(): boolean {
    return this.#changes.size >= MAX_JOBS || this.#weight >= MAX_WEIGHT;
  }

  /** Adds what has happened to a job since it was last stored, as far as there is room. */
  async catchUp(entry: Entry): Promise<void> {
    const { killedBy, report, stored } = entry;
    let job: Job | undefined = stored.job;
    if (killedBy !== undefined && job.killedBy === null) this.#change(entry, (job = { ...job, killedBy }));
    if (stored.spoolId !== this.#identity.spoolId) return this.#announce(entry, finished(job, 'interrupted'));
    if (job.state === 'pending' && killedBy !== undefined)
      return this.#announce(entry, finished(job, 'killed'));

    while (report !== undefined && job.state === 'running' && this.#weight < MAX_WEIGHT) {
      job = advanced(job, report);
      if (job === undefined) return;
      await this.#announce(entry, job);
    }
  }

  /** Stored before the runner hears of it, so that a job that may have run is never found pending. */
  async start(entry: Entry): Promise<void> {
    await this.#announce(entry, started(entry.stored.job));
  }

  async commit(writer: JobWriter): Promise<void> {
    if (this.size === 0) return;
    try {
      await writer.commit((tx) => this.#write(tx));
    } catch (error) {
      const isOutage = error instanceof Refusal && error.kind === 'unavailable';
      if (this.#inHookOf !== undefined && !isOutage) this.#inHookOf.hookFailures++;
      throw error;
    }
  }

  #change(entry: Entry, job: Job): void {
    const isStart = entry.stored.job.state === 'pending' && job.state === 'running';
    this.#changes.set(entry, { ...entry.stored, job, ...(isStart && { bootId: this.#identity.bootId }) });
  }

  async #announce(entry: Entry, changed: Job): Promise<void> {
    const outputs = await readEndedOutputs(logPath(this.#identity.spool, entry.key), changed);
    const job = this.#hooks.judge(changed, outputs.at(-1)?.text ?? '');
    this.#change(entry, job);
    if (job.state === 'finished') this.leaving.add(entry);
    this.#events.push({ entry, event: { job, outputs } });
    this.#weight += outputs.reduce((sum, { text }) => sum + weightOf(text), commandBytes(job));
  }

  async #write(tx: Transaction): Promise<StoredJob[]> {
    const changes = [...this.#changes].map(([entry, stored]) => ({ from: entry.stored.job.state, stored }));
    await updateJobs(tx.sql, changes);
    for (const { stored } of changes) tx.publish(JOB_MODEL, toJobObject(stored.job), false);
    for (const { entry, event } of this.#events) {
      tx.emit({ topic: 'dispatcher', data: event });
      if (event.job.state !== 'finished' || entry.hookFailures >= MAX_HOOK_FAILURES) continue;
      this.#inHookOf = entry;
      const output = event.outputs.at(-1)?.text ?? '';
      for (const hooks of this.#hooks.hooksOf(event.job))
        await hooks.onFinish?.(tx, event.job, output, event.outputs);
      this.#inHookOf = undefined;
    }
    return [...this.#changes.values()];
  }
}
