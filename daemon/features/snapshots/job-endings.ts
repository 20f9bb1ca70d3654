import { EventEmitter, once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import type { Dispatcher, Job } from '../jobs/types.js';

interface Watch {
  readonly signal?: AbortSignal;
  /** Runs every so often, and after the end. False gives up the wait. */
  readonly look?: () => boolean | Promise<boolean>;
  readonly intervalMs?: number;
}

/** Waits for the jobs of one kind to end. Call `tell` from that kind's `afterFinish`. */
export class JobEndings {
  readonly #dispatcher: Pick<Dispatcher, 'find'>;
  readonly #endings = new EventEmitter().setMaxListeners(0);

  constructor(dispatcher: Pick<Dispatcher, 'find'>) {
    this.#dispatcher = dispatcher;
  }

  tell({ processId }: Job): void {
    this.#endings.emit(processId);
  }

  /** Resolves once no job of that name is active. */
  async wait(processId: string, { signal, look, intervalMs = 1000 }: Watch = {}): Promise<void> {
    while (this.#dispatcher.find(processId) !== undefined) {
      signal?.throwIfAborted();
      const over = new AbortController();
      const stop = (): void => over.abort();
      signal?.addEventListener('abort', stop, { signal: over.signal });
      await Promise.race([
        pause(intervalMs, undefined, { signal: over.signal }),
        once(this.#endings, processId, { signal: over.signal }),
      ]).finally(stop);
      if ((await look?.()) === false) return;
    }
  }
}
