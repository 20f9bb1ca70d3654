import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { localHost, ZfsError, type ZfsHost } from '../../../platform/host/zfs/host.js';
import {
  indexSnapshots,
  type SnapshotIndex,
  TooManySnapshots,
} from '../../../platform/host/zfs/snapshot-index.js';
import { OPERATIONS, type Operations, type PruneRequest } from './operations.js';

/** More than this would keep the event loop busy for longer than a thread takes to start. */
const MAX_ON_EVENT_LOOP = 5000;

type Name = keyof Operations;
type Operation = (
  host: ZfsHost,
  index: SnapshotIndex,
  request: PruneRequest,
  signal?: AbortSignal,
) => Promise<unknown>;
export type ThreadReply = { readonly result: unknown } | { readonly error: string };

/** One thread at a time, so that schedules which meet at midnight do not add up their memory. */
let lastThread: Promise<unknown> = Promise.resolve();

export async function listAndRun(
  name: Name,
  request: PruneRequest,
  signal?: AbortSignal,
  limit?: number,
): Promise<unknown> {
  const index = await indexSnapshots(localHost, request.dataset, { recursive: request.recursive }, limit);
  return (OPERATIONS[name] as Operation)(localHost, index, request, signal);
}

async function inThread(name: Name, request: PruneRequest, signal?: AbortSignal): Promise<unknown> {
  const thread = new Worker(new URL('thread.js', import.meta.url), {
    workerData: { name, request },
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

/** Lists a schedule's snapshots and works on them: here if they are few, and otherwise in a thread. */
export async function runOnSnapshots<Chosen extends Name>(
  name: Chosen,
  request: Parameters<Operations[Chosen]>[2],
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Operations[Chosen]>>> {
  const result = await listAndRun(name, request, signal, MAX_ON_EVENT_LOOP).catch((error: unknown) => {
    if (!(error instanceof TooManySnapshots)) throw error;
    const work = lastThread.then(() => inThread(name, request, signal));
    lastThread = work.catch(() => {});
    return work;
  });
  return result as Awaited<ReturnType<Operations[Chosen]>>;
}
