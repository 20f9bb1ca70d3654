import { parentPort, workerData } from 'node:worker_threads';
import { errorMessage } from '../../../common/errors.js';
import type { Operations, PruneRequest } from './operations.js';
import { listAndRun, type ThreadReply } from './run.js';

const { name, request } = workerData as { name: keyof Operations; request: PruneRequest };
const reply: ThreadReply = await listAndRun(name, request).then(
  (result) => ({ result }),
  (error: unknown) => ({ error: errorMessage(error) }),
);
parentPort?.postMessage(reply);
