import type { Transaction } from '../../platform/store/store.js';

export const JOB_STATES = ['pending', 'running', 'finished'] as const;

export type JobState = (typeof JOB_STATES)[number];

/** `killed` was asked for, before or after the start. `interrupted` lost its runner or its host. */
export const JOB_OUTCOMES = ['succeeded', 'failed', 'killed', 'interrupted', 'timed_out'] as const;

export type JobOutcome = (typeof JOB_OUTCOMES)[number];

/** Plain JSON that comes back with the job. Every level may read it, so it holds no secret. */
export type JobMetadata = Readonly<Record<string, unknown>>;

export const DEFAULT_RETRY_DELAY_SECONDS = 2;
export const MAX_RETRY_DELAY_SECONDS = 3600;

/** How a job runs. These are stored and served as they are, hence the snake_case. */
export interface JobOptions {
  /** An account of the host, with its groups and home. */
  readonly user?: string;
  readonly cwd?: string;
  /** Seconds for the whole job, retries included. The runner keeps the time. */
  readonly timeout?: number;
  readonly nice?: number;
  /** How often in all a command that fails is run again. */
  readonly retries?: number;
  /** Seconds before the first retry. Each later one waits twice as long. */
  readonly retry_delay?: number;
}

/** Stored encrypted, and never shown. */
export interface JobSecrets {
  readonly env?: Readonly<Record<string, string>>;
  /** Each command reads it from its start. */
  readonly stdin?: string;
}

/** The options, and what everyone may know of the secrets. */
export interface ShownOptions extends JobOptions {
  readonly env_names?: readonly string[];
  readonly has_stdin?: boolean;
}

export interface JobRequest {
  /** The job's name. Only one job of a name can be active on a host. */
  readonly processId: string;
  /** Run in order, up to the first failure. Each is a command line, or its words. There is no shell. */
  readonly commands: readonly (string | readonly string[])[];
  /** Who asked for it. */
  readonly username: string;
  /** Jobs of a named queue run one at a time, in order, and outside the limit on plain jobs. */
  readonly queue?: string;
  /** The name of a `JobKind`. */
  readonly kind?: string;
  readonly metadata?: JobMetadata;
  /** Added to the small environment that every job gets. It is stored, so it holds no secret. */
  readonly environment?: Readonly<Record<string, string>>;
  readonly options?: JobOptions;
  readonly secrets?: JobSecrets;
}

/** A command that has started. Its output is the log from `logStart` up to `logEnd`. */
export interface Step {
  readonly logStart: number;
  readonly logEnd?: number;
  /** 127 for a missing program, 128 + n for a signal. Unknown for a command that was interrupted. */
  readonly exitCode?: number;
  /** Bytes of output that found no room in the log. */
  readonly dropped?: number;
  /** How often it was run again. Its output is that of all attempts. */
  readonly retries?: number;
  /** It was killed or timed out, and no process of the job is left for certain. */
  readonly allEnded?: true;
}

/** Times are milliseconds since the epoch. */
export interface Job {
  readonly id: number;
  /** The id that it had before its host joined a fleet, by which the runner and the log know it. */
  readonly idInSpool?: number;
  readonly machineId: number;
  readonly processId: string;
  readonly commands: readonly string[];
  readonly username: string;
  readonly queue: string | null;
  readonly kind: string | null;
  readonly metadata: JobMetadata;
  readonly options: ShownOptions;
  readonly state: JobState;
  readonly outcome: JobOutcome | null;
  readonly steps: readonly Step[];
  readonly killedBy: string | null;
  /** The log has been deleted to make room for newer ones. */
  readonly logPruned: boolean;
  readonly createdAt: number;
  readonly startedAt: number | null;
  readonly finishedAt: number | null;
}

/** A piece of a job's log, which is its bytes from `start` up to `end`. */
export interface Output {
  /** The index of the command that wrote it. */
  readonly step: number;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** The `data` of a `dispatcher` event. */
export interface JobEvent {
  readonly job: Job;
  /** The end of each ended command's output, or in a live event the new output alone. */
  readonly outputs: readonly Output[];
  readonly live?: true;
}

/** What another feature adds to its own jobs. The hooks also fire for jobs that began before a restart. */
export interface JobKind {
  /** False for a kind that deals with its own failures. Its jobs raise no alert and cannot be retried by hand. */
  readonly alertOnFailure?: boolean;
  /** Takes the place of a retry by hand. */
  retry?(job: Job, username: string): Promise<Job>;
  /** Whether the last command's non-zero exit code is an answer and no failure, as with `pkg audit`. */
  isAnswer?(job: Job, output: string): boolean;
  /** Runs inside the transaction that stores the job, which other jobs may share. For events, not for queries. */
  onSubmit?(tx: Transaction, job: Job): void;
  /** New output, at most ten times a second. It may end within a line, and a flood is thinned to its newest part. */
  onOutput?(job: Job, text: string): void;
  /**
   * Runs inside the transaction that finishes the job, so that what it stores and emits happens exactly once.
   * An outage repeats the call, so it has no effect outside `tx`. `output` is the end of the last command's.
   */
  onFinish?(tx: Transaction, job: Job, output: string, all: readonly Output[]): Promise<void>;
  /** Runs after that commit: the place to wake a scheduler or to submit the next job. */
  afterFinish?(job: Job): void;
}

export type Alongside = (tx: Transaction, jobs: readonly Job[]) => Promise<void>;

export interface Dispatcher {
  /** Call it while the features are being built. No job moves on before the daemon is ready. */
  defineKind(name: string, kind: JobKind): void;
  /**
   * Stores all of the jobs or none, and resolves once they are stored. A name that is still active is a `conflict`.
   * `alongside` runs in the same transaction.
   */
  submit(requests: readonly JobRequest[], alongside?: Alongside): Promise<Job[]>;
  /** Reads the store if a write has failed. Then `active` and `find` tell whether a failed `submit` was committed. */
  load(): Promise<void>;
  /** Ends running jobs and cancels queued ones. Resolves to those that were active, once the order is stored. */
  kill(processIds: readonly string[], username: string): Promise<Job[]>;
  /** This host's pending and running jobs, oldest first. It never touches the store. */
  active(): Job[];
  /** The active job of that name. */
  find(processId: string): Job | undefined;
}
