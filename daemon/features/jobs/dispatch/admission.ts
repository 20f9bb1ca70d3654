import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { type CheckedRequest, commandBytes } from '../requests.js';
import type { ActiveJobs } from './active-jobs.js';

const MAX_ACTIVE_JOBS = 20_000;
const MAX_ACTIVE_MEBIBYTES = 16;
/** Each runs a job outside the limit on plain jobs. */
const MAX_QUEUES = 1000;

/** Holds submissions to the limits, counting those that it has already let in. */
export class Admission {
  readonly #activeJobs: ActiveJobs;
  readonly #names = new Set<string>();
  #queues?: Set<string>;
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
    const bytes = requests.reduce(
      (sum, request) => sum + commandBytes(request) + (request.secrets?.length ?? 0),
      this.#bytes,
    );
    const count = this.#activeJobs.size + this.#names.size + names.size;
    if (count > MAX_ACTIVE_JOBS || this.#activeJobs.bytes + bytes > MAX_ACTIVE_MEBIBYTES * 1024 ** 2) {
      return new Refusal(
        'tooMany',
        phrase`At most ${MAX_ACTIVE_JOBS} jobs, with ${MAX_ACTIVE_MEBIBYTES} MiB of commands, may be active at once`,
      );
    }
    const named = requests.flatMap(({ queue }) => queue ?? []);
    if (named.length > 0) {
      const queues = new Set([...(this.#queues ?? this.#activeJobs.queueNames()), ...named]);
      if (queues.size > MAX_QUEUES)
        return new Refusal('tooMany', phrase`At most ${MAX_QUEUES} named queues may hold jobs at once`);
      this.#queues = queues;
    }
    for (const name of names) this.#names.add(name);
    this.#bytes = bytes;
    return undefined;
  }
}
