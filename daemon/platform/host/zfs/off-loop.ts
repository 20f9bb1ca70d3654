// Keeps long listings of snapshots off the daemon's event loop.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ZfsError } from './host.js';
import { TooManySnapshots } from './listing.js';

/** More than this would keep the event loop busy for longer than a thread takes to start. */
const MAX_ON_EVENT_LOOP = 5000;

/** Changes nothing before it has listed, and gives up past `limit` snapshots. Request and result are plain data. */
export type ListingWork<Request, Result> = (
  request: Request,
  limit: number,
  signal?: AbortSignal,
) => Promise<Result>;

export interface ThreadOrder {
  readonly module: string;
  readonly name: string;
  readonly request: unknown;
}

export type ThreadReply = { readonly result: unknown } | { readonly error: string };

async function inThread(order: ThreadOrder, signal?: AbortSignal): Promise<unknown> {
  const thread = new Worker(new URL('listing-thread.js', import.meta.url), {
    workerData: order,
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
  });
  try {
    const [reply] = (await once(thread, 'message', { signal })) as [ThreadReply];
    if ('error' in reply) throw new ZfsError(reply.error);
    return reply.result;
  } finally {
    await thread.terminate();
  }
}

/** Does one kind of work: here if the snapshots are few, and otherwise in a thread. */
export class OffLoop<Request, Result> {
  readonly #module: string;
  readonly #name: string;
  readonly #work: ListingWork<Request, Result>;
  /** One thread at a time, so that schedules which meet at midnight do not add up their memory. */
  #lastThread: Promise<unknown> = Promise.resolve();

  /** `module` is the URL of the file that exports `work` as `name`. */
  constructor(module: string, name: string, work: ListingWork<Request, Result>) {
    this.#module = module;
    this.#name = name;
    this.#work = work;
  }

  run(request: Request, signal?: AbortSignal): Promise<Result> {
    return this.#work(request, MAX_ON_EVENT_LOOP, signal).catch((error: unknown) => {
      if (!(error instanceof TooManySnapshots)) throw error;
      return this.#runInThread(request, signal);
    });
  }

  /** For work that is repeated: having seen `count` snapshots last time, it need not list twice to find that out. */
  runKnowing(count: number, request: Request): Promise<Result> {
    return count > MAX_ON_EVENT_LOOP ? this.#runInThread(request) : this.run(request);
  }

  #runInThread(request: Request, signal?: AbortSignal): Promise<Result> {
    const order = { module: this.#module, name: this.#name, request };
    const result = this.#lastThread.then(() => inThread(order, signal));
    this.#lastThread = result.then(
      () => {},
      () => {},
    );
    return result as Promise<Result>;
  }
}
