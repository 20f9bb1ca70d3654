import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';
import type { Identity } from './identity.js';
import type { JobWriter } from './job-writer.js';
import { JOB_MODEL, toJobObject } from './model.js';
import { type CheckedRequest, commandBytes, MAX_JOBS_PER_REQUEST } from './requests.js';
import type { ActiveJobs } from './active-jobs.js';
import { insertJobs } from './rows.js';
import type { Job, JobEvent } from './types.js';

const MAX_ACTIVE_JOBS = 20_000;
const MAX_ACTIVE_MEBIBYTES = 16;

export type Alongside = (tx: Transaction, jobs: readonly Job[]) => Promise<void>;

/** Requests that share a commit. */
interface Group {
  readonly submissions: (readonly CheckedRequest[])[];
  readonly results: Promise<(Job[] | Refusal)[]>;
  size: number;
}

/** Stores new jobs. Submissions that arrive while the writer is busy are committed together. */
export class SubmitQueue {
  readonly #identity: Identity;
  readonly #activeJobs: ActiveJobs;
  readonly #writer: JobWriter;
  #open?: Group;

  constructor(identity: Identity, activeJobs: ActiveJobs, writer: JobWriter) {
    this.#identity = identity;
    this.#activeJobs = activeJobs;
    this.#writer = writer;
  }

  async submit(requests: readonly CheckedRequest[], alongside?: Alongside): Promise<Job[]> {
    const fits = this.#open !== undefined && this.#open.size + requests.length <= MAX_JOBS_PER_REQUEST;
    // What `alongside` throws must fail nobody else's jobs.
    const group = (alongside === undefined && fits ? this.#open : undefined) ?? this.#newGroup(alongside);
    if (alongside === undefined) this.#open = group;
    group.size += requests.length;
    const index = group.submissions.push(requests) - 1;
    const result = (await group.results)[index] ?? [];
    if (result instanceof Refusal) throw result;
    return result;
  }

  #newGroup(alongside?: Alongside): Group {
    const close = (): void => {
      if (this.#open === group) this.#open = undefined;
    };
    const stored = this.#writer.takeTurn(() => {
      close();
      return this.#store(group.submissions, alongside);
    });
    const group: Group = { submissions: [], size: 0, results: stored.finally(close) };
    return group;
  }

  async #store(submissions: Group['submissions'], alongside?: Alongside): Promise<(Job[] | Refusal)[]> {
    const admission = new Admission(this.#activeJobs);
    const refusals = submissions.map((requests) => admission.refuseOrAdmit(requests));
    const admitted = submissions.filter((_requests, index) => refusals[index] === undefined);
    const jobs = admitted.length === 0 ? [] : await this.#insert(admitted.flat(), alongside);
    return submissions.map((requests, index) => refusals[index] ?? jobs.splice(0, requests.length));
  }

  async #insert(requests: readonly CheckedRequest[], alongside?: Alongside): Promise<Job[]> {
    const stored = await this.#writer.commit(async (tx) => {
      const inserted = await insertJobs(tx.sql, this.#identity, requests);
      const jobs = inserted.map(({ job }) => job);
      for (const job of jobs) {
        tx.emit({ topic: 'dispatcher', data: { job, outputs: [] } satisfies JobEvent });
        tx.publish(JOB_MODEL, toJobObject(job), true);
      }
      await alongside?.(tx, jobs);
      return inserted;
    });
    return stored.map(({ job }) => job);
  }
}

/** Holds submissions to the limits, counting those that it has already let in. */
class Admission {
  readonly #activeJobs: ActiveJobs;
  readonly #names = new Set<string>();
  #bytes = 0;

  constructor(activeJobs: ActiveJobs) {
    this.#activeJobs = activeJobs;
  }

  refuseOrAdmit(requests: readonly CheckedRequest[]): Refusal | undefined {
    const names = new Set<string>();
    for (const { processId } of requests) {
      if (names.has(processId) || this.#names.has(processId) || this.#activeJobs.named(processId)) {
        return new Refusal('conflict', phrase`The job ${quote(processId)} is still active`);
      }
      names.add(processId);
    }
    const bytes = requests.reduce((sum, request) => sum + commandBytes(request), this.#bytes);
    const count = this.#activeJobs.size + this.#names.size + names.size;
    if (count > MAX_ACTIVE_JOBS || this.#activeJobs.commandBytes + bytes > MAX_ACTIVE_MEBIBYTES * 1024 ** 2) {
      return new Refusal(
        'tooMany',
        phrase`At most ${MAX_ACTIVE_JOBS} jobs, with ${MAX_ACTIVE_MEBIBYTES} MiB of commands, may be active at once`,
      );
    }
    for (const name of names) this.#names.add(name);
    this.#bytes = bytes;
    return undefined;
  }
}
