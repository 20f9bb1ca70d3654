import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage } from '../../common/errors.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { AlertLog } from './alert-log.js';
import { type ChangeWriter, isStored } from './apply.js';
import { Backlog, MAX_BACKLOG } from './backlog.js';
import { type Change, Changes } from './change.js';
import { KnownAlerts } from './known.js';
import type { BuiltInAlert, ClearOptions, Raiser, ReconcileOptions, Scope } from './types.js';

const RETRY_MS = 500;

/** SQLSTATE classes 22 and 23: the data is at fault, so another try would only hold up the rest. */
function isHopeless(error: unknown): boolean {
  return /^2[23]/.test(errorCode(error) ?? '') || error instanceof TypeError;
}

/** Takes the calls of other features and stores them in order, whatever becomes of the store meanwhile. */
export class BuiltInAlerts implements Raiser {
  readonly #store: Store;
  readonly #writer: ChangeWriter;
  readonly #alertLog: AlertLog;
  readonly #log: Logger;
  readonly #changes: Changes;
  readonly #known: KnownAlerts;
  readonly #backlog = new Backlog();
  readonly #waiting = new Map<Change, () => void>();
  #isDraining = false;
  #isStalled = false;

  constructor(store: Store, machineId: number, writer: ChangeWriter, alertLog: AlertLog, log: Logger) {
    this.#store = store;
    this.#writer = writer;
    this.#alertLog = alertLog;
    this.#log = log;
    this.#changes = new Changes(machineId);
    this.#known = new KnownAlerts(machineId);
  }

  load(): Promise<void> {
    return this.#known.load(this.#store.sql);
  }

  raise(alert: BuiltInAlert): Promise<void> {
    return this.#submit(() => this.#changes.raise(alert));
  }

  clear(key: string, options?: Scope | ClearOptions): Promise<void> {
    return this.#submit(() => this.#changes.clear(key, options));
  }

  forget(key: string, scope?: Scope): Promise<void> {
    return this.#submit(() => this.#changes.forget(key, scope));
  }

  reconcile(
    family: string,
    current: readonly BuiltInAlert[],
    options?: Scope | ReconcileOptions,
  ): Promise<void> {
    return this.#submit(() => this.#changes.reconcile(family, current, options));
  }

  within(tx: Transaction): Raiser {
    const apply = async (change: Change): Promise<void> => {
      if (this.#known.satisfies(change)) return;
      this.#known.doubt(change);
      if (!(await isStored(tx.sql, change))) await this.#writer.apply(tx, change);
    };
    return {
      raise: async (alert) => apply(this.#changes.raise(alert)),
      clear: async (key, scope) => apply(this.#changes.clear(key, scope)),
      forget: async (key, scope) => apply(this.#changes.forget(key, scope)),
      reconcile: async (family, current, scope) => apply(this.#changes.reconcile(family, current, scope)),
    };
  }

  /** Resolves once all that was asked for so far is stored, or the store is found to be down. */
  async settle(): Promise<void> {
    if (this.#backlog.last) await this.#untilStored(this.#backlog.last);
  }

  async #submit(describe: () => Change): Promise<void> {
    let change: Change;
    try {
      change = describe();
    } catch (error) {
      this.#log.error({ err: error }, 'An alert is malformed');
      return;
    }
    const earlier = this.#backlog.latestOverlapping(change);
    if (!earlier && this.#known.satisfies(change)) return;

    const outcome = this.#backlog.add(change);
    if (outcome === 'droppedOldest')
      this.#log.error(`Dropped the oldest of ${MAX_BACKLOG} unstored alert changes`);
    if (outcome === 'repeat' && earlier) return this.#untilStored(earlier);
    if (this.#isStalled || !this.#store.isUp) this.#logUnstored(change, earlier);
    const stored = this.#untilStored(change);
    void this.#drain();
    return stored;
  }

  async #untilStored(change: Change): Promise<void> {
    if (this.#isStalled || !this.#store.isUp) return;
    const earlier = this.#waiting.get(change);
    await new Promise<void>((resolve) => this.#waiting.set(change, resolve));
    earlier?.();
  }

  #logUnstored(change: Change, earlier?: Change): void {
    for (const alert of change.raised) {
      const isTold = earlier
        ? earlier.raised.some(({ key, cause }) => key === alert.key && cause === alert.cause)
        : this.#known.satisfies({ ...change, key: alert.key, raised: [alert] });
      if (!isTold) this.#alertLog.raisedWithoutStore(alert);
    }
  }

  async #drain(): Promise<void> {
    if (this.#isDraining) return;
    this.#isDraining = true;
    for (let change = this.#backlog.first; change; change = this.#backlog.first) {
      if (await this.#tryToStore(change)) {
        this.#isStalled = false;
        this.#backlog.remove(change);
        this.#release([change]);
      } else {
        if (!this.#isStalled) for (const unstored of this.#waiting.keys()) this.#logUnstored(unstored);
        this.#isStalled = true;
        this.#release([...this.#waiting.keys()]);
        await sleep(RETRY_MS, undefined, { ref: false });
        await this.#store.whenUp();
      }
    }
    this.#release([...this.#waiting.keys()]);
    this.#isDraining = false;
  }

  /** False if it should be tried again. */
  async #tryToStore(change: Change): Promise<boolean> {
    if (!this.#store.isUp) return false;
    try {
      if (!(await isStored(this.#store.sql, change)))
        await this.#store.write((tx) => this.#writer.apply(tx, change));
      this.#known.record(change);
      return true;
    } catch (error) {
      const isLost = isHopeless(error);
      if (isLost || !this.#isStalled) {
        this.#log[isLost ? 'error' : 'warn'](
          `Cannot store ${change.key ?? change.family}: ${errorMessage(error)}`,
        );
      }
      return isLost;
    }
  }

  #release(changes: readonly Change[]): void {
    for (const change of changes) {
      this.#waiting.get(change)?.();
      this.#waiting.delete(change);
    }
  }
}
