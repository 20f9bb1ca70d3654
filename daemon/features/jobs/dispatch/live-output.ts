import { readOutput, jsonBytes } from '../outputs.js';
import { TAIL_BYTES } from '../protocol.js';
import type { ActiveJob, ActiveJobs } from './active-jobs.js';
import { logPath } from '../spool.js';
import type { Job, Output } from '../types.js';

const INTERVAL_MS = 100;
/** All jobs share this, so that no flood of output harms a subscriber. What is skipped stays in the log. */
const BYTES_PER_INTERVAL = 128 * 1024;

/** The range of the log that is new. Only of the command that was last announced, and only until it ends. */
function unsent({ stored: { job }, report, sentUpTo = 0 }: ActiveJob): Omit<Output, 'text'> | undefined {
  const step = job.steps.length - 1;
  const current = report?.end === undefined ? report?.steps[step] : undefined;
  if (report === undefined || current === undefined || current.logEnd !== undefined) return undefined;
  const start = Math.max(sentUpTo, current.logStart);
  return start < report.logSize ? { step, start, end: report.logSize } : undefined;
}

/** Reads the new output of running jobs from their logs, and passes it on at a bounded rate. */
export class LiveOutput {
  readonly #spool: string;
  readonly #activeJobs: ActiveJobs;
  readonly #send: (job: Job, output: Output) => void;
  #isTicking = false;
  #isWanted = false;

  constructor(spool: string, activeJobs: ActiveJobs, send: (job: Job, output: Output) => void) {
    this.#spool = spool;
    this.#activeJobs = activeJobs;
    this.#send = send;
  }

  wake(active: ActiveJob): void {
    if (unsent(active) === undefined) return;
    this.#isWanted = true;
    if (!this.#isTicking) setTimeout(() => void this.#tick()).unref();
    this.#isTicking = true;
  }

  async #tick(): Promise<void> {
    this.#isTicking = this.#isWanted;
    if (!this.#isTicking) return;
    this.#isWanted = false;
    const growing = this.#activeJobs.running().filter(unsent);
    const limit = Math.min(TAIL_BYTES, Math.ceil(BYTES_PER_INTERVAL / growing.length));
    let bytes = 0;
    for (const active of growing) bytes += await this.#pass(active, limit);
    const pause = INTERVAL_MS * Math.max(1, bytes / BYTES_PER_INTERVAL);
    setTimeout(() => void this.#tick(), pause).unref();
  }

  async #pass(active: ActiveJob, limit: number): Promise<number> {
    const range = unsent(active);
    if (range === undefined) return 0;
    const output = await readOutput(logPath(this.#spool, active.key), range, { limit, isGrowing: true });
    // If the command has ended meanwhile, this could come after the event that says so.
    if (output.text === '' || unsent(active)?.step !== range.step) return 0;
    active.sentUpTo = output.end;
    this.#send(active.stored.job, output);
    return jsonBytes(output.text);
  }
}
