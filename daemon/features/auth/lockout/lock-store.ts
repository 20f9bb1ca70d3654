import type { Logger } from 'pino';
import type { HostState } from '../../../platform/store/host-state.js';
import type { Store } from '../../../platform/store/store.js';
import type { Lock, Lockout } from './lockout.js';

const STATE_KEY = 'lockouts';
/** Timers hold no more than 24 days, and the clock may be set meanwhile. */
const MAX_WAIT_MS = 3_600_000;
/** A flood that locks many addresses is written down in batches. */
const BATCH_MS = 250;

interface LockStoreDeps {
  readonly store: Store;
  readonly hostState: HostState;
  readonly log: Logger;
  /** Gets the locks in force, oldest first: at the start, and whenever one begins or ends. Never rejects. */
  readonly onChange: (locks: readonly Lock[]) => Promise<void>;
}

/** Keeps the locks across restarts. */
export class LockStore {
  readonly #lockout: Lockout;
  readonly #deps: LockStoreDeps;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Infinity;
  #saving = Promise.resolve();
  #isStopped = false;

  constructor(lockout: Lockout, deps: LockStoreDeps) {
    this.#lockout = lockout;
    this.#deps = deps;
  }

  async start(): Promise<void> {
    const { hostState, onChange, log } = this.#deps;
    const stored = (await hostState.recall<Lock[]>(STATE_KEY)) ?? [];
    this.#lockout.restore(stored);
    this.#lockout.onLock(({ source, until }) => {
      log.warn({ address: source, until: new Date(until).toISOString() }, 'Locked out after failed logins');
      this.#updateIn(BATCH_MS);
    });
    await (stored.length > 0 ? this.update() : onChange([]));
  }

  async unlock(address: string, username: string): Promise<void> {
    this.#lockout.unlock(address);
    this.#deps.log.info({ address, user: username }, 'Ended a lockout');
    await this.update();
  }

  /** Never rejects. */
  async update(): Promise<void> {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
    const locks = this.#lockout.locks();
    if (locks.length > 0) this.#updateIn(Math.min(...locks.map(({ until }) => until)) - Date.now());
    this.#saving = this.#saving.then(() => this.#save(locks));
    await this.#deps.onChange(locks);
    await this.#saving;
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    if (this.#dueAt !== Infinity) await this.update();
  }

  #updateIn(delayMs: number): void {
    const wait = Math.min(Math.max(delayMs, BATCH_MS), MAX_WAIT_MS);
    if (this.#isStopped || performance.now() + wait >= this.#dueAt) return;
    clearTimeout(this.#timer);
    this.#dueAt = performance.now() + wait;
    this.#timer = setTimeout(() => void this.update(), wait).unref();
  }

  async #save(locks: readonly Lock[]): Promise<void> {
    const { store, hostState, log } = this.#deps;
    try {
      if (store.isUp) return void (await store.write((tx) => hostState.set(tx, STATE_KEY, locks)));
    } catch (err) {
      log.warn({ err }, 'Could not store the lockouts');
    }
    if (!store.isUp) void store.whenUp().then(() => this.#updateIn(BATCH_MS));
  }
}
