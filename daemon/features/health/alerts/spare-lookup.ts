import { setTimeout as pause } from 'node:timers/promises';
import type { SpareDisk } from '../types.js';
import type { Spares } from './pools.js';

/** The first message about a dead disk is worth this much delay, to say where the spares are. */
const FIRST_PATIENCE_MS = 300;

/** Asks the inventory for spares in the background, one query at a time. Without an answer, the last one stands. */
export class SpareLookup {
  find: (() => Promise<readonly SpareDisk[]>) | undefined;
  #spares: Spares;
  #asking: Promise<unknown> | undefined;
  #wasNeeded = false;

  async get(isNeeded: boolean): Promise<Spares> {
    const isFirst = isNeeded && !this.#wasNeeded;
    this.#wasNeeded = isNeeded;
    if (!isNeeded || this.#asking) return this.#spares;
    this.#asking = this.find?.()
      .then((spares) => (this.#spares = spares))
      .catch(() => undefined)
      .finally(() => (this.#asking = undefined));
    if (isFirst) await Promise.race([this.#asking, pause(FIRST_PATIENCE_MS, undefined, { ref: false })]);
    return this.#spares;
  }
}
