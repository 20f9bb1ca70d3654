// The entry of the thread that reads one upload. It plans once for each catalog that it is sent.
import { parentPort, workerData } from 'node:worker_threads';
import { Refusal } from '../../../common/errors.js';
import { type Pages, parsePage } from '../pages.js';
import { planImport } from './plan.js';
import type { CatalogItem, WorkerAnswer, WorkerInput } from './types.js';
import { extractFile } from './upload.js';

const { upload, options } = workerData as WorkerInput;

async function answer(catalog: Pages): Promise<void> {
  try {
    const plan = await planImport(
      await extractFile(upload),
      catalog.flatMap(parsePage<CatalogItem>),
      options,
    );
    const pages = [plan.unmatched, plan.changes, plan.counts, plan.newItems].flat();
    parentPort?.postMessage(
      { plan } satisfies WorkerAnswer,
      pages.map((page) => page.buffer as ArrayBuffer),
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { kind, text, extra } = error;
    parentPort?.postMessage({ refusal: { kind, text, extra } } satisfies WorkerAnswer);
  }
}

// The catalog comes a page at a time, and null ends it.
const pages: Uint8Array[] = [];
parentPort?.on('message', (page: Uint8Array | null) => {
  if (page === null) void answer(pages.splice(0));
  else pages.push(page);
});
