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
  /** Unknown until its log has been asked for. */
  isRemote: boolean | undefined;
  isStopped = false;
  job: Job | undefined;

  constructor(
    client: DeckhandClient,
    jobId: number,
    onOutput: OutputHandler,
    public offset: number,
    tail: FollowOptions['tail'],
  ) {
    this.#client = client.direct;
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
    this.job = job;
    if (job.state === 'finished' && job.log_size <= this.offset) return job;
    this.isRemote ??= await this.#isOfOtherHost(job);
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

  /** An older daemon has no such route, and serves only its own jobs. */
  async #isOfOtherHost({ machine_id }: Job): Promise<boolean> {
    try {
      return (await this.#client.api('GET', '/api/host')).id !== machine_id;
    } catch (error) {
      if (hasStatus(error, 404)) return false;
      throw error;
    }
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

/**
 * Hands over a job's output byte for byte, from its start and then live, through any lost connection.
 * Resolves to the finished job, or after an abort to the job as it was last seen.
 */
export async function followJob(
  client: DeckhandClient,
  jobId: number,
  onOutput: OutputHandler,
  options: FollowOptions = {},
): Promise<Job> {
  const { from = 0, signal, onLink, tail } = options;
  const reader = new LogReader(client, jobId, onOutput, from, tail);
  // Events only say that there is more: they carry text, and output may be any bytes.
  let [hasMore, wake] = [false, (): void => undefined];
  const notify = (): void => {
    hasMore = true;
    wake();
  };
  const onEvent = ({ args }: HostEvent): unknown => args.job_id === jobId && notify();
  const stream = await client.direct.watch(['dispatcher'], onEvent, { onGap: notify, onLink });
  stream.ended.catch(notify);
  let giveUpWaiting = (): void => undefined;
  const onAbort = (): void => {
    notify();
    if (reader.isRemote) giveUpWaiting();
  };
  signal?.addEventListener('abort', onAbort);
  try {
    for (let job: Job | undefined, hostLostAt: number | undefined; ;) {
      let pauseMs = RETRY_MS;
      hasMore = false;
      try {
        job = await new Promise<Job | undefined>((resolve, reject) => {
          giveUpWaiting = () => resolve(reader.job);
          reader.catchUp().then(resolve, reject);
        });
        pauseMs = reader.isRemote ? ROUND_MS : POLL_MS;
        if (hostLostAt !== undefined) onLink?.(true);
        hostLostAt = undefined;
      } catch (error) {
        const wasThere = job !== undefined || hostLostAt !== undefined || isOutcomeUnknown(error);
        const isHostAway = hasStatus(error, 424) && wasThere;
        if (isHostAway && hostLostAt === undefined) onLink?.(false, error);
        if (isHostAway) hostLostAt ??= performance.now();
        const isHopeless = isHostAway
          ? performance.now() - (hostLostAt ?? 0) > HOST_PATIENCE_MS
          : isFinal(error);
        if (reader.hasHandlerFailed || isHopeless || (job === undefined && signal?.aborted)) throw error;
      }
      if (job !== undefined && (job.state === 'finished' || signal?.aborted)) return job;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, hasMore ? 0 : pauseMs);
        wake = () => resolve(clearTimeout(timer));
      });
    }
  } finally {
    reader.isStopped = true;
    signal?.removeEventListener('abort', onAbort);
    stream.close();
  }
}
