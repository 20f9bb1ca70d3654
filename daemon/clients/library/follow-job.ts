import type { DeckhandClient } from './client.js';
import { DeckhandError, hasStatus, isFinal } from './errors.js';
import type { HostEvent, Job } from './messages.js';
import type { StreamOptions } from './stream.js';
import { readText, type TransportResponse } from './transport.js';

const RETRY_MS = 500;
const POLL_MS = 5000;
/** The events of another host's job do not come here, so that host holds each request until there is output. */
const WAIT_SECONDS = 5;
const ROUND_MS = 20;
/** Long enough for that host's daemon to restart, which its jobs outlive. */
const HOST_PATIENCE_MS = 15_000;

export interface FollowOptions extends Pick<StreamOptions, 'onLink'> {
  /** The byte of the log to begin at. */
  readonly from?: number;
  /** Stops following; the job goes on. */
  readonly signal?: AbortSignal;
  /** For a reader that shows only the end: when more than `bytes` are unread, it is told and gets the last of them. */
  readonly tail?: { readonly bytes: number; readonly onSkip: () => unknown };
}

/** A promise that it returns is awaited, so a slow reader holds the log back instead of filling memory. */
export type OutputHandler = (bytes: Uint8Array) => unknown;

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function isOutcomeUnknown(error: unknown): boolean {
  return error instanceof DeckhandError && error.reply.outcome === 'unknown';
}

class LogReader {
  readonly #client: DeckhandClient;
  readonly #jobId: number;
  readonly #onOutput: OutputHandler;
  readonly #tail: FollowOptions['tail'];
  /** A fault of the caller's own, which no new connection fixes. */
  hasHandlerFailed = false;
  isStopped = false;

  constructor(
    client: DeckhandClient,
    jobId: number,
    onOutput: OutputHandler,
    public offset: number,
    tail: FollowOptions['tail'],
    readonly isRemote: boolean,
  ) {
    this.#client = client;
    this.#jobId = jobId;
    this.#onOutput = onOutput;
    this.#tail = tail;
  }

  async take(bytes: Uint8Array): Promise<void> {
    this.offset += bytes.length;
    await this.#handOver(() => this.#onOutput(bytes));
  }

  async #handOver(handler: () => unknown): Promise<void> {
    try {
      await handler();
    } catch (error) {
      this.hasHandlerFailed = true;
      throw error;
    }
  }

  /** The job is read before its log, so a finished job's log is whole. */
  async catchUp(): Promise<Job> {
    const job = await this.#client.api('GET', `/api/jobs/${this.#jobId}`);
    if (job.state === 'finished' && job.log_size <= this.offset) return job;
    if (job.state === 'pending' && !this.isRemote) return job;
    try {
      // With a tail the size decides what is read, so the wait comes first.
      const waits = this.isRemote && job.state !== 'finished';
      if (waits && this.#tail) await readText(await this.#read(`${this.offset}-${this.offset}`, waits));
      const end = this.#tail ? await this.#skipAhead(this.#tail) : Infinity;
      if (end <= this.offset) return job;
      const { body } = await this.#read(
        `${this.offset}-${end === Infinity ? '' : end - 1}`,
        waits && !this.#tail,
      );
      for await (const chunk of body) if (!this.isStopped) await this.take(chunk);
    } catch (error) {
      if (!hasStatus(error, 416)) throw error;
    }
    return job;
  }

  /** Resolves to the size of the log. */
  async #skipAhead({ bytes, onSkip }: NonNullable<FollowOptions['tail']>): Promise<number> {
    const firstByte = await this.#read('0-0');
    await readText(firstByte);
    const size = Number(firstByte.header('content-range')?.split('/')[1] ?? 0);
    if (size - this.offset > bytes) {
      this.offset = size - bytes;
      await this.#handOver(onSkip);
    }
    return size;
  }

  #read(range: string, waits = false): Promise<TransportResponse> {
    return this.#client.request(
      'GET',
      `/api/jobs/${this.#jobId}/log${waits ? `?wait=${WAIT_SECONDS}` : ''}`,
      {
        headers: { Range: `bytes=${range}` },
      },
    );
  }
}

/** Undefined for an older daemon, which serves only its own jobs. */
async function machineOf(client: DeckhandClient): Promise<number | undefined> {
  try {
    return (await client.api('GET', '/api/host')).id;
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  }
}

/** Waits out a lost connection, or an outage of the database. */
async function readJob(client: DeckhandClient, id: number, { signal }: FollowOptions): Promise<Job> {
  for (;;) {
    try {
      return await client.api('GET', `/api/jobs/${id}`);
    } catch (error) {
      if (isFinal(error) || signal?.aborted) throw error;
      await pause(RETRY_MS);
    }
  }
}

async function followHere(
  client: DeckhandClient,
  first: Job,
  reader: LogReader,
  { signal, onLink }: FollowOptions,
): Promise<Job> {
  // Events only say that there is more: they carry text, and output may be any bytes.
  let [hasMore, wake] = [false, (): void => undefined];
  const notify = (): void => {
    hasMore = true;
    wake();
  };
  const onEvent = ({ args }: HostEvent): unknown => args.job_id === first.id && notify();
  const stream = await client.watch(['dispatcher'], onEvent, { onGap: notify, onLink });
  stream.ended.catch(notify);
  signal?.addEventListener('abort', notify);
  try {
    for (let job: Job | undefined; ;) {
      let pauseMs = POLL_MS;
      hasMore = false;
      try {
        job = await reader.catchUp();
      } catch (error) {
        if (reader.hasHandlerFailed || isFinal(error) || (job === undefined && signal?.aborted)) throw error;
        pauseMs = RETRY_MS;
      }
      if (job !== undefined && (job.state === 'finished' || signal?.aborted)) return job;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, hasMore ? 0 : pauseMs);
        wake = () => resolve(clearTimeout(timer));
      });
    }
  } finally {
    signal?.removeEventListener('abort', notify);
    stream.close();
  }
}

/** A host that is known to be down from the start is an error at once. One that goes away gets some time. */
async function followElsewhere(
  first: Job,
  reader: LogReader,
  { signal, onLink }: FollowOptions,
): Promise<Job> {
  let job = first;
  const follow = async (): Promise<Job> => {
    for (let wasThere = false, lostAt: number | undefined; !reader.isStopped;) {
      try {
        job = await reader.catchUp();
        if (lostAt !== undefined) onLink?.(true);
        if (job.state === 'finished') break;
        [wasThere, lostAt] = [true, undefined];
      } catch (error) {
        const isPatient = performance.now() - (lostAt ?? Infinity) < HOST_PATIENCE_MS;
        const isAway = hasStatus(error, 424) && (wasThere || isOutcomeUnknown(error)) && isPatient;
        if (reader.hasHandlerFailed || reader.isStopped || (isFinal(error) && !isAway)) throw error;
        if (lostAt === undefined) onLink?.(false, error);
        [wasThere, lostAt] = [true, lostAt ?? performance.now()];
      }
      await pause(lostAt === undefined ? ROUND_MS : RETRY_MS);
    }
    return job;
  };
  let stop = (): void => undefined;
  return new Promise<Job>((resolve, reject) => {
    stop = () => {
      reader.isStopped = true;
      resolve(job);
    };
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    follow().then(resolve, reject);
  }).finally(() => signal?.removeEventListener('abort', stop));
}

/**
 * Hands over the output of any host's job byte for byte, from its start and then live, through any lost connection.
 * Resolves to the finished job, or after an abort to the job as it was last seen.
 */
export async function followJob(
  { direct: client }: DeckhandClient,
  jobId: number,
  onOutput: OutputHandler,
  options: FollowOptions = {},
): Promise<Job> {
  const machineId = await machineOf(client);
  const job = await readJob(client, jobId, options);
  const isRemote = machineId !== undefined && job.machine_id !== machineId;
  const reader = new LogReader(client, jobId, onOutput, options.from ?? 0, options.tail, isRemote);
  return isRemote ? followElsewhere(job, reader, options) : followHere(client, job, reader, options);
}
