import { parentPort, workerData } from 'node:worker_threads';
import { errorMessage } from '../../../common/errors.js';
import type { ListingWork, ThreadOrder, ThreadReply } from './off-loop.js';

const { module, name, request } = workerData as ThreadOrder;
const work = ((await import(module)) as Record<string, unknown>)[name] as ListingWork<unknown, unknown>;
const reply: ThreadReply = await work(request, Infinity).then(
  (result) => ({ result }),
  (error: unknown) => ({ error: errorMessage(error) }),
);
parentPort?.postMessage(reply);
