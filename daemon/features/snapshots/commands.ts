import { splitWords } from '../../common/command-words.js';
import { errorMessage } from '../../common/errors.js';
import { runProgram } from '../../platform/host/run.js';
import type { Store } from '../../platform/store/store.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { JobEndings } from './job-endings.js';
import type { SnapshotOptions } from './options.js';

const JOB_KIND = 'snapshot-command';
const MAX_OUTPUT_IN_ERROR = 2000;

type Step = 'before' | 'after';

/** What both commands of a run need. It is the metadata of their jobs. */
export interface CommandRun extends Pick<
  SnapshotOptions,
  'before_command' | 'after_command' | 'command_timeout'
> {
  readonly task_id: number;
  readonly dataset: string;
  readonly snapshot: string;
  readonly username: string;
}

function processIdOf({ task_id: id }: CommandRun, step: Step): string {
  return `snapshot-${id}-${step}`;
}

function describeEnd({ outcome, steps }: Job, output: string): string | undefined {
  if (outcome === 'succeeded') return undefined;
  const how =
    outcome === 'failed' ? `exit code ${steps.at(-1)?.exitCode}` : String(outcome).replace('_', ' ');
  return [how, output.trim().slice(-MAX_OUTPUT_IN_ERROR)].filter(Boolean).join(': ');
}

/** Runs the commands before and after a scheduled snapshot: as jobs, or directly while jobs cannot be stored. */
export class SnapshotCommands {
  readonly #dispatcher: Dispatcher;
  readonly #store: Pick<Store, 'isUp'>;
  readonly #endings: JobEndings;
  /** By job name, the runs that wait for a job, and how it ended. */
  readonly #awaited = new Map<string, { end?: { failure: string | undefined } }>();
  /** By schedule, the last command that was asked for. Each waits for the one before. */
  readonly #turns = new Map<number, Promise<unknown>>();

  constructor(dispatcher: Dispatcher, store: Pick<Store, 'isUp'>) {
    this.#dispatcher = dispatcher;
    this.#store = store;
    this.#endings = new JobEndings(dispatcher);
    dispatcher.defineKind(JOB_KIND, {
      alertOnFailure: false,
      onFinish: (_tx, job, output) => {
        const waiting = this.#awaited.get(job.processId);
        if (waiting !== undefined) waiting.end = { failure: describeEnd(job, output) };
        return Promise.resolve();
      },
      afterFinish: (job) => {
        this.#endings.tell(job);
        // A first command that outlived its run, through a restart or an outage, must still be undone.
        const run = job.metadata as unknown as CommandRun;
        if (job.processId === processIdOf(run, 'before') && !this.#awaited.has(job.processId))
          void this.run('after', run);
      },
    });
  }

  /** Gives what went wrong, or undefined. Never rejects. */
  run(step: Step, run: CommandRun): Promise<string | undefined> {
    const command = run[`${step}_command`];
    if (command === null) return Promise.resolve(undefined);
    const turn = (this.#turns.get(run.task_id) ?? Promise.resolve())
      .then(() => this.#execute(step, run, command))
      .catch(errorMessage);
    this.#turns.set(run.task_id, turn);
    return turn.then((failure) => failure && `The command ${step} the snapshot failed (${failure})`);
  }

  /** Resolves once no job that an earlier daemon started for this schedule is active. */
  async settle(run: CommandRun): Promise<void> {
    await this.#ended(processIdOf(run, 'before'));
    await this.#turns.get(run.task_id);
    await this.#ended(processIdOf(run, 'after'));
  }

  async #execute(step: Step, run: CommandRun, command: string): Promise<string | undefined> {
    const environment = { SNAPSHOT_DATASET: run.dataset, SNAPSHOT_NAME: run.snapshot };
    const processId = processIdOf(run, step);
    await this.#ended(processId);
    if (this.#store.isUp) {
      const waiting: { end?: { failure: string | undefined } } = {};
      this.#awaited.set(processId, waiting);
      try {
        await this.#dispatcher.submit([
          {
            processId,
            commands: [command],
            username: run.username,
            // A queue of its own, so that a frozen database waits behind no other job.
            queue: `snapshot-${run.task_id}`,
            kind: JOB_KIND,
            metadata: { ...run },
            environment,
            options: { timeout: run.command_timeout },
          },
        ]);
        await this.#ended(processId);
        if (waiting.end !== undefined) return waiting.end.failure;
        if (step === 'before') return 'its end is unknown, since the database went down';
      } catch (error) {
        if (step === 'before' && this.#store.isUp) throw error;
      } finally {
        this.#awaited.delete(processId);
      }
    }
    const [program = '', ...args] = splitWords(command);
    await runProgram(program, args, { env: environment, timeoutMs: run.command_timeout * 1000 });
    return undefined;
  }

  /** A job's end cannot be learned while the store is down. */
  async #ended(processId: string): Promise<void> {
    if (this.#store.isUp) await this.#endings.wait(processId, { look: () => this.#store.isUp });
  }
}
