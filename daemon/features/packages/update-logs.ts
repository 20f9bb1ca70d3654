import { stat } from 'node:fs/promises';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { JobHistory } from '../jobs/history.js';
import { readOutput } from '../jobs/outputs.js';
import { logPath, spoolKey } from '../jobs/spool.js';
import type { Job, Output } from '../jobs/types.js';
import { UPDATE_JOB, UPDATE_KIND } from './kinds.js';

const MAX_LISTED = 50;
const MAX_LOG_BYTES = 1024 * 1024;
/** A plan takes some 200 bytes for each package. */
const MAX_STEP_BYTES = 8 * 1024 * 1024;

function isUpdate({ kind, processId }: Job): boolean {
  return kind === UPDATE_KIND && processId.startsWith(UPDATE_JOB);
}

/** This host's past updates, which are in the history of jobs. */
export class UpdateLogs {
  readonly #history: JobHistory;
  readonly #machineId: number;
  readonly #spool: string;

  constructor(history: JobHistory, machineId: number, spool: string) {
    this.#history = history;
    this.#machineId = machineId;
    this.#spool = spool;
  }

  /** The newest first. */
  async list(): Promise<Job[]> {
    const { jobs } = await this.#history.page({ machineId: this.#machineId, search: UPDATE_JOB }, MAX_LISTED);
    return jobs.filter(isUpdate);
  }

  /** The end of an update's log. Undefined if this is no update of this host. */
  async read(id: number): Promise<string | undefined> {
    const job = (await this.#history.get(id))?.job;
    if (job?.machineId !== this.#machineId || !isUpdate(job)) return undefined;
    if (job.logPruned) throw new Refusal('gone', phrase`The log of the job ${id} is no longer kept`);
    const path = logPath(this.#spool, spoolKey(job));
    const end = (await stat(path).catch(() => undefined))?.size ?? 0;
    return (await readOutput(path, { step: 0, start: 0, end }, { limit: MAX_LOG_BYTES })).text;
  }

  /** A job's hooks get only the end of each command's output, and a long plan is more than that. */
  outputsOf(job: Job): Promise<Output[]> {
    const path = logPath(this.#spool, spoolKey(job));
    return Promise.all(
      job.steps.map(({ logStart: start, logEnd: end = start }, step) =>
        readOutput(path, { step, start, end }, { limit: MAX_STEP_BYTES }),
      ),
    );
  }
}
