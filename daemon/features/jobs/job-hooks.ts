import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { Job, JobKind } from './types.js';

/** The hooks that other features have put on jobs. */
export class JobHooks {
  readonly #log: Logger;
  readonly #hooks = new Map<string, JobKind>();
  readonly #forEveryJob: JobKind[] = [];

  constructor(log: Logger) {
    this.#log = log;
  }

  define(name: string, kind: JobKind): void {
    this.#hooks.set(name, kind);
  }

  addToEveryJob(hooks: JobKind): void {
    this.#forEveryJob.push(hooks);
  }

  of(job: Job): JobKind {
    return (job.kind === null ? undefined : this.#hooks.get(job.kind)) ?? {};
  }

  hooksOf(job: Job): JobKind[] {
    return [this.of(job), ...this.#forEveryJob];
  }

  /** Lets a job's kind turn a failure of its last command into a success. */
  judge(job: Job, output: string): Job {
    if (job.outcome !== 'failed' || job.steps.length < job.commands.length) return job;
    return this.of(job).isAnswer?.(job, output) ? { ...job, outcome: 'succeeded' } : job;
  }

  /** Calls hooks whose failure must not stop the job. */
  notify(job: Job, call: (hooks: JobKind) => void): void {
    for (const hooks of this.hooksOf(job)) {
      try {
        call(hooks);
      } catch (error) {
        this.#log.error({ job: job.id }, `A hook of a job failed: ${errorMessage(error)}`);
      }
    }
  }
}
