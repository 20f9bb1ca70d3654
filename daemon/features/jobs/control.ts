import { type FileHandle, open, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { SecretBox } from '../../common/secret-box.js';
import type { JobHistory } from './history.js';
import type { Identity } from './identity.js';
import type { JobHooks } from './job-hooks.js';
import { logSizeOf } from './model.js';
import type { StoredJob } from './rows.js';
import { logPath, spoolKey } from './spool.js';
import { submitOne } from './submit-one.js';
import type { Dispatcher, Job } from './types.js';

const [FIRST_LOOK_MS, LAST_LOOK_MS] = [10, 100];

/** What can be done to a job of the history, by its id. Only the job's own host can do it. */
export class JobControl {
  readonly #identity: Identity;
  readonly #history: JobHistory;
  readonly #dispatcher: Dispatcher;
  readonly #hooks: JobHooks;
  readonly #secretBox: SecretBox;

  constructor(
    identity: Identity,
    history: JobHistory,
    dispatcher: Dispatcher,
    hooks: JobHooks,
    secretBox: SecretBox,
  ) {
    this.#identity = identity;
    this.#history = history;
    this.#dispatcher = dispatcher;
    this.#hooks = hooks;
    this.#secretBox = secretBox;
  }

  async get(id: number): Promise<StoredJob> {
    const stored = await this.#history.get(id);
    if (stored === undefined) throw new Refusal('notFound', phrase`There is no ${'Job'} with the id ${id}`);
    return stored;
  }

  async kill(id: number, username: string): Promise<Job> {
    const { job } = await this.#getOwn(id);
    // The name alone may by now be that of a later job.
    const isActive = this.#dispatcher.find(job.processId)?.id === id;
    const [killed] = isActive ? await this.#dispatcher.kill([job.processId], username) : [];
    if (killed === undefined) throw new Refusal('conflict', phrase`The job ${id} has already finished`);
    return killed;
  }

  /** Submits a new job like this one, under the same name. */
  async retry(id: number, username: string): Promise<Job> {
    const { job, environment, secrets } = await this.#getOwn(id);
    const hooks = this.#hooks.of(job);
    if (hooks.retry !== undefined) return hooks.retry(job, username);
    if (hooks.alertOnFailure === false) {
      throw new Refusal(
        'conflict',
        phrase`A job of the kind ${job.kind ?? ''} cannot be run again from here`,
      );
    }
    const { processId, commands, metadata, options } = job;
    const [queue, kind] = [job.queue ?? undefined, job.kind ?? undefined];
    const request = { processId, commands, metadata, environment, options, queue, kind, username };
    return submitOne(this.#dispatcher, {
      ...request,
      secrets: secrets === null ? undefined : this.#secretBox.decrypt(secrets),
    });
  }

  /** The caller closes the file. A job without output has none. */
  async openLog(id: number): Promise<{ size: number; file?: FileHandle }> {
    const { job } = await this.#getOwn(id);
    try {
      const file = await open(logPath(this.#identity.spool, spoolKey(job)));
      return { file, size: (await file.stat()).size };
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
      if (logSizeOf(job) === 0) return { size: 0 };
      throw new Refusal('gone', phrase`The log of the job ${id} is no longer kept`);
    }
  }

  /** Resolves when the log is longer than `offset`, the job has finished, or the wait is over. */
  async waitForOutput(id: number, offset: number, seconds: number, isWanted: () => boolean): Promise<void> {
    const { job } = await this.#getOwn(id);
    const path = logPath(this.#identity.spool, spoolKey(job));
    const started = performance.now();
    for (let waited = 0; waited < seconds * 1000 && isWanted(); waited = performance.now() - started) {
      if (this.#dispatcher.find(job.processId)?.id !== id) return;
      if (((await stat(path).catch(() => undefined))?.size ?? 0) > offset) return;
      // The longer a job has been quiet, the less it is worth looking.
      await sleep(Math.min(FIRST_LOOK_MS + waited / 10, LAST_LOOK_MS));
    }
  }

  async #getOwn(id: number): Promise<StoredJob> {
    const stored = await this.get(id);
    if (stored.job.machineId === this.#identity.machineId) return stored;
    // Routes send a request to the job's host. Only the data of a custom alert can name a job of another.
    throw new Refusal('conflict', phrase`The job ${id} belongs to another host`, {
      extra: { machine_id: stored.job.machineId },
    });
  }
}
