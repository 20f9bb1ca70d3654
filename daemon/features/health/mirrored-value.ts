import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { HostState } from '../../platform/store/host-state.js';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import { isOutage } from '../../platform/store/outage.js';
import type { Store } from '../../platform/store/store.js';

const RETRY_MS = 30_000;

export interface MirrorDeps {
  readonly store: Store;
  readonly hostState: HostState;
  readonly local: LocalCopy;
  readonly log: Logger;
}

interface Saved<Value> {
  readonly revision: number;
  readonly value: Value;
}

/**
 * A value of this host that changes whether or not the database answers. It is kept in the local copy and in
 * `host_state`, so that either can be lost or unwritable. Nobody waits for a write.
 */
export class MirroredValue<Value> {
  readonly #name: string;
  readonly #deps: MirrorDeps;
  #latest: Saved<Value> | undefined;
  #storedRevision: number | undefined;
  #isStoring = false;

  constructor(name: string, deps: MirrorDeps) {
    this.#name = name;
    this.#deps = deps;
  }

  /** Hands the local value to `adopt` now, and the database's once that answers, if it is the newer one. */
  async load(adopt: (value: Value) => void, initial?: () => Value): Promise<void> {
    const { store, hostState, local } = this.#deps;
    const copy = local.get<Saved<Value>>(this.#name);
    this.#latest = copy;
    if (copy) adopt(copy.value);
    await store.onceUp(async () => {
      const stored = await hostState.get<Saved<Value>>(this.#name);
      this.#storedRevision = stored?.revision ?? 0;
      if (stored && stored.revision > (copy?.revision ?? 0)) adopt(stored.value);
      else if (!stored && !copy && initial) adopt(initial());
      if (this.#latest) this.#save(this.#latest.value);
    });
  }

  set(value: Value): void {
    if (JSON.stringify(value) !== JSON.stringify(this.#latest?.value)) this.#save(value);
  }

  #save(value: Value): void {
    this.#latest = { revision: Math.max(this.#latest?.revision ?? 0, this.#storedRevision ?? 0) + 1, value };
    this.#deps.local.set(this.#name, this.#latest);
    // What the database has must be read before it is overwritten.
    if (this.#storedRevision !== undefined && !this.#isStoring) void this.#store();
  }

  async #store(): Promise<void> {
    const { store, hostState, log } = this.#deps;
    this.#isStoring = true;
    while (this.#latest && this.#latest.revision !== this.#storedRevision) {
      await store.whenUp();
      const saved = this.#latest;
      try {
        await store.write((tx) => hostState.set(tx, this.#name, saved));
        this.#storedRevision = saved.revision;
      } catch (err) {
        if (!isOutage(err)) log.error({ err }, `Cannot store the remembered ${this.#name}`);
        await pause(RETRY_MS, undefined, { ref: false });
      }
    }
    this.#isStoring = false;
  }
}
