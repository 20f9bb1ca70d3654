import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '../../platform/store/store.js';

const RETRY_MS = 500;

/** Records what has already happened, however long the store takes to accept it. `write` must be safe to repeat. */
export async function persist(store: Store, write: () => PromiseLike<unknown>): Promise<void> {
  for (;;) {
    try {
      await write();
      return;
    } catch {
      await sleep(RETRY_MS, undefined, { ref: false });
      await store.whenUp();
    }
  }
}
