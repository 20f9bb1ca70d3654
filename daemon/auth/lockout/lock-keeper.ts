import type { Logger } from 'pino';
import { alertKey } from '../../alerts/keys.js';
import type { Alerts, BuiltInAlert } from '../../alerts/types.js';
import { phrase } from '../../common/phrase.js';
import type { HostState } from '../../store/host-state.js';
import type { Store } from '../../store/store.js';
import type { Lock, Lockout } from './lockout.js';

export const MAX_LOCK_ALERTS = 20;

const FAMILY = 'LockoutAlert';
const STATE_KEY = 'lockouts';
const UNLOCK = '__unlock_address';
/** Timers hold no more than 24 days, and the clock may be set meanwhile. */
const MAX_WAIT_MS = 3_600_000;
/** A flood that locks many addresses is written down in batches. */
const BATCH_MS = 250;

function lockAlert({ source, until }: Lock): BuiltInAlert {
  return {
    key: alertKey(FAMILY, { address: source }),
    severity: 'WARNING',
    message: phrase`${source} is locked out after too many failed logins`,
    details: [phrase`The lockout ends by itself. Sessions that were already open go on.`],
    actions: [{ label: phrase`Unlock`, action: UNLOCK }],
    data: { address: source, until: Math.ceil(until / 1000) },
    cause: String(until),
  };
}

/** Keeps the locks across restarts, and an alert for each while it lasts. */
export class LockKeeper {
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Infinity;
  #saving = Promise.resolve();
  #isStopped = false;

  constructor(
    private readonly lockout: Lockout,
    private readonly services: { store: Store; hostState: HostState; alerts: Alerts; log: Logger },
  ) {}

  async start(): Promise<void> {
    const { hostState, alerts, log } = this.services;
    const stored = (await hostState.get<Lock[]>(STATE_KEY)) ?? [];
    this.lockout.restore(stored);
    this.lockout.onLock(({ source, until }) => {
      log.warn({ address: source, until: new Date(until).toISOString() }, 'Locked out after failed logins');
      this.#updateIn(BATCH_MS);
    });
    alerts.defineAction(UNLOCK, {
      level: 'admin',
      run: async ({ data }, { username }) => {
        this.lockout.unlock(String(data.address));
        log.info({ address: data.address, user: username }, 'Ended a lockout');
        await this.update();
      },
    });
    await (stored.length > 0 ? this.update() : alerts.reconcile(FAMILY, []));
  }

  /** Never rejects. */
  async update(): Promise<void> {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
    const locks = this.lockout.locks();
    if (locks.length > 0) this.#updateIn(Math.min(...locks.map(({ until }) => until)) - Date.now());
    this.#saving = this.#saving.then(() => this.#save(locks));
    // The oldest stay, so that a flood does not raise and clear an alert for each new address.
    await this.services.alerts.reconcile(FAMILY, locks.slice(0, MAX_LOCK_ALERTS).map(lockAlert));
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
    const { store, hostState, log } = this.services;
    try {
      if (store.isUp) return void (await store.write((tx) => hostState.set(tx, STATE_KEY, locks)));
    } catch (err) {
      log.warn({ err }, 'Could not store the lockouts');
    }
    if (!store.isUp) void store.whenUp().then(() => this.#updateIn(BATCH_MS));
  }
}
