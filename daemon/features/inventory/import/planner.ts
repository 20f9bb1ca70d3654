import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { errorCode, Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { WORKER_HEAP_MIB, WORKER_SECONDS } from '../../../common/inventory-limits.js';
import type { Pages } from '../pages.js';
import type { ImportOptions, ImportPlan, Upload, WorkerAnswer, WorkerInput } from './types.js';

/** Reads one upload in a thread of its own, within limits of memory and time. Takes over the upload's bytes. */
export class Planner {
  readonly #worker: Worker;
  readonly #failure: Promise<never>;

  constructor(upload: Upload, options: ImportOptions) {
    const body = ownBytes(upload.body);
    this.#worker = new Worker(new URL('worker.js', import.meta.url), {
      workerData: { upload: { ...upload, body }, options } satisfies WorkerInput,
      transferList: [body.buffer as ArrayBuffer],
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MIB },
    });
    this.#failure = new Promise((_resolve, reject) => this.#worker.on('error', reject));
    // The thread may fail while nobody waits for it; the next `plan` then hears of it.
    this.#failure.catch(() => undefined);
  }

  async plan(catalog: Pages): Promise<ImportPlan> {
    for (const page of catalog) {
      const own = ownBytes(page);
      this.#worker.postMessage(own, [own.buffer as ArrayBuffer]);
      await nextTurn();
    }
    this.#worker.postMessage(null);
    const answer = await this.#nextAnswer();
    if ('plan' in answer) return answer.plan;
    throw new Refusal(answer.refusal.kind, answer.refusal.text, { extra: answer.refusal.extra });
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  async #nextAnswer(): Promise<WorkerAnswer> {
    const signal = AbortSignal.timeout(WORKER_SECONDS * 1000);
    try {
      const [answer] = (await Promise.race([once(this.#worker, 'message', { signal }), this.#failure])) as [
        WorkerAnswer,
      ];
      return answer;
    } catch (cause) {
      if (!signal.aborted && errorCode(cause) !== 'ERR_WORKER_OUT_OF_MEMORY') throw cause;
      throw new Refusal(
        'tooLarge',
        phrase`Reading the file takes more than ${WORKER_HEAP_MIB} MiB of memory or ${WORKER_SECONDS} seconds; split it`,
        { cause },
      );
    }
  }
}

/** Only whole memory blocks can move to a thread, and small buffers share theirs. */
function ownBytes(bytes: Uint8Array): Uint8Array {
  return bytes.length === bytes.buffer.byteLength && bytes.length > 1024 * 1024
    ? bytes
    : new Uint8Array(bytes);
}
