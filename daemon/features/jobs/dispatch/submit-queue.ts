import { Refusal } from '../../../common/errors.js';
import { type CheckedRequest, MAX_JOBS_PER_REQUEST } from '../requests.js';
import type { Job } from '../types.js';
import type { ActiveJobs } from './active-jobs.js';
import { Admission } from './admission.js';
import type { JobWriter } from './job-writer.js';

type Insert = (requests: readonly CheckedRequest[]) => Promise<Job[]>;

/** Submissions that share a commit. */
interface Group {
  readonly submissions: (readonly CheckedRequest[])[];
  readonly results: Promise<(Job[] | Refusal)[]>;
  size: number;
}

/** Holds submissions to the limits, and groups those that arrive while the writer is busy into one insert. */
export class SubmitQueue {
  readonly #activeJobs: ActiveJobs;
  readonly #writer: JobWriter;
  #open?: Group;

  constructor(activeJobs: ActiveJobs, writer: JobWriter) {
    this.#activeJobs = activeJobs;
    this.#writer = writer;
  }

  /** A group is stored by the `insert` of its first member. One that is `alone` has no other members. */
  async add(
    requests: readonly CheckedRequest[],
    insert: Insert,
    { alone }: { alone: boolean },
  ): Promise<Job[]> {
    const fits = this.#open !== undefined && this.#open.size + requests.length <= MAX_JOBS_PER_REQUEST;
    const group = (!alone && fits ? this.#open : undefined) ?? this.#newGroup(insert);
    if (!alone) this.#open = group;
    group.size += requests.length;
    const index = group.submissions.push(requests) - 1;
    const result = (await group.results)[index] ?? [];
    if (result instanceof Refusal) throw result;
    return result;
  }

  #newGroup(insert: Insert): Group {
    const close = (): void => {
      if (this.#open === group) this.#open = undefined;
    };
    const stored = this.#writer.takeTurn(() => {
      close();
      return this.#store(group.submissions, insert);
    });
    const group: Group = { submissions: [], size: 0, results: stored.finally(close) };
    return group;
  }

  async #store(submissions: Group['submissions'], insert: Insert): Promise<(Job[] | Refusal)[]> {
    const admission = new Admission(this.#activeJobs);
    const refusals = submissions.map((requests) => admission.refuseOrAdmit(requests));
    const admitted = submissions.filter((_requests, index) => refusals[index] === undefined);
    const jobs = admitted.length === 0 ? [] : await insert(admitted.flat());
    return submissions.map((requests, index) => refusals[index] ?? jobs.splice(0, requests.length));
  }
}
