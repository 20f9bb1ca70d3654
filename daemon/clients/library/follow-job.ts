import type { DeckhandClient } from './client.js';
import { hasStatus, isFinal } from './errors.js';
import type { HostEvent, Job } from './messages.js';
import type { StreamOptions } from './stream.js';
import { readText, type TransportResponse } from './transport.js';

const RETRY_MS = 500;
/** Only a job of another machine of the fleet needs it, since its events do not come here. */
const POLL_MS = 5000;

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

class LogReader {
  readonly #client: DeckhandClient;
  readonly #jobId: number;
  readonly #onOutput: OutputHandler;
  readonly #tail: FollowOptions['tail'];
  /** A fault of the caller's own, which no new connection fixes. */
  hasHandlerFailed = false;

  constructor(
    client: DeckhandClient,
    jobId: number,
    onOutput: OutputHandler,
    public offset: number,
    tail: FollowOptions['tail'],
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
    if (job.state === 'pending' || (job.state === 'finished' && job.log_size <= this.offset)) return job;
    try {
      const end = this.#tail ? await this.#skipAhead(this.#tail) : Infinity;
      if (end <= this.offset) return job;
      const { body } = await this.#read(`${this.offset}-${end === Infinity ? '' : end - 1}`);
      for await (const chunk of body) await this.take(chunk);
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

  #read(range: string): Promise<TransportResponse> {
    return this.#client.request('GET', `/api/jobs/${this.#jobId}/log`, {
      headers: { Range: `bytes=${range}` },
    });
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
  let [hasNews, wake] = [false, (): void => undefined];
  const notify = (): void => {
    hasNews = true;
    wake();
  };
  const onEvent = ({ args }: HostEvent): unknown => args.job_id === jobId && notify();
  const stream = await client.watch(['dispatcher'], onEvent, { onGap: notify, onLink });
  stream.ended.catch(notify);
  signal?.addEventListener('abort', notify);
  try {
    for (let job: Job | undefined; ;) {
      let pauseMs = POLL_MS;
      hasNews = false;
      try {
        job = await reader.catchUp();
      } catch (error) {
        if (reader.hasHandlerFailed || isFinal(error) || (job === undefined && signal?.aborted)) throw error;
        pauseMs = RETRY_MS;
      }
      if (job !== undefined && (job.state === 'finished' || signal?.aborted)) return job;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, hasNews ? 0 : pauseMs);
        wake = () => resolve(clearTimeout(timer));
      });
    }
  } finally {
    signal?.removeEventListener('abort', notify);
    stream.close();
  }
}
