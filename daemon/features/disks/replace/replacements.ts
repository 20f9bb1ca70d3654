import type { Logger } from 'pino';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { groupTypeOf, lastPathOf, vdevsOf } from '../../../platform/host/zpool/tree.js';
import type { PoolDevice, PoolReading } from '../../../platform/host/zpool/types.js';
import { isOutage } from '../../../platform/store/outage.js';
import type { Store } from '../../../platform/store/store.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Raiser } from '../../alerts/types.js';
import { hasFailed } from '../../health/priority.js';
import { isWorking } from '../membership.js';
import type { SpareStock, StockPlace } from './stock.js';

const MAX_KEPT = 50;
const SHOWN_SECONDS = 7 * 86_400;

/** It is stored as it is. */
export interface Replacement {
  readonly id: string;
  readonly pool: string;
  readonly old_device: string;
  readonly old_serial: string;
  readonly new_device: string;
  readonly new_serial: string;
  /** `starting` until it is known whether ZFS has taken the new device. */
  readonly state: 'starting' | 'resilvering' | 'finished' | 'failed';
  readonly started_at: number;
  readonly ended_at: number | null;
  readonly username: string;
  readonly spare: StockPlace | null;
  /** `pending` waits for the database, and `none_left` found the stock gone by then. */
  readonly stock: 'untouched' | 'pending' | 'taken' | 'none_left';
  readonly boot_steps: readonly Phrase[];
}

export interface ReplacementsDeps {
  readonly store: Pick<Store, 'isUp' | 'unlessDown'>;
  readonly stock: Pick<SpareStock, 'takeOnce'>;
  readonly alerts: Raiser;
  readonly log: Logger;
  /** Whether a device of the pool is the new one of this replacement. */
  isNewDevice(replacement: Replacement, device: PoolDevice): boolean;
  /** A reading that begins now. */
  readPool(name: string): Promise<PoolReading | undefined>;
  save(replacements: Replacement[]): void;
}

export function isOpen({ state }: Replacement): boolean {
  return state === 'starting' || state === 'resilvering';
}

function endAlert(replacement: Replacement, pool: PoolReading): BuiltInAlert {
  const { id, old_device, old_serial, new_device, state, boot_steps: steps } = replacement;
  const [old, isWhole] = [
    old_serial || old_device,
    pool.health === 'ONLINE' && !pool.devices.some(hasFailed),
  ];
  const common = {
    key: alertKey('PoolReplacementAlert', { pool: pool.name }),
    data: { pool: pool.name, replacement_id: id, state },
    cause: id,
    ttlSeconds: SHOWN_SECONDS,
  };
  if (state === 'failed') {
    return {
      ...common,
      severity: 'WARNING',
      message: phrase`The replacement of ${old} in pool ${pool.name} did not finish`,
      details: [phrase`${new_device} has failed, or is not in the pool.`],
    };
  }
  return {
    ...common,
    severity: steps.length > 0 || !isWhole ? 'WARNING' : 'REPORT',
    message: isWhole
      ? phrase`Pool ${pool.name} is whole: ${new_device} has replaced ${old}`
      : phrase`${new_device} has replaced ${old}, but pool ${pool.name} still has a disk that is out of service`,
    details: [...(pool.scan ? [{ preformatted: pool.scan.text }] : []), ...steps],
  };
}

/** Follows each replacement from its command to a whole pool, across restarts, and takes its spare from stock. */
export class Replacements {
  readonly #deps: ReplacementsDeps;
  readonly #all = new Map<string, Replacement>();
  /** Their `zpool replace` has not returned. */
  readonly #commanding = new Set<string>();
  #isFollowing = false;

  constructor(deps: ReplacementsDeps) {
    this.#deps = deps;
  }

  adopt(stored: readonly Replacement[]): void {
    for (const replacement of stored) {
      const known = this.#all.get(replacement.id);
      if (known === undefined || (isOpen(known) && !isOpen(replacement))) this.#put(replacement);
    }
  }

  /** The newest first. */
  ofPool(pool: string): Replacement[] {
    return [...this.#all.values()].filter((each) => each.pool === pool).reverse();
  }

  /** Puts it on record before `command` runs, so that a crash in between loses neither the stock nor the message. */
  async run(replacement: Replacement, command: () => Promise<'accepted' | 'unknown'>): Promise<Replacement> {
    const { id } = replacement;
    this.#commanding.add(id);
    this.#put(replacement);
    try {
      if ((await command()) === 'accepted') this.#accept(replacement);
    } catch (error) {
      this.#all.delete(id);
      this.#deps.save([...this.#all.values()]);
      throw error;
    } finally {
      this.#commanding.delete(id);
    }
    await this.#takeSpare(id);
    return this.#all.get(id) ?? replacement;
  }

  /** Call it after each reading. Never rejects. */
  async follow(pools: readonly PoolReading[]): Promise<void> {
    for (const { id } of this.#all.values()) void this.#takeSpare(id);
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    for (const replacement of [...this.#all.values()].filter(
      (each) => isOpen(each) && !this.#commanding.has(each.id),
    )) {
      const shown = pools.find(({ name }) => name === replacement.pool);
      if (this.#stateIn(shown, replacement) === replacement.state) continue;
      // That reading may have begun before the command.
      const pool = await this.#deps.readPool(replacement.pool).catch(() => undefined);
      const state = this.#stateIn(pool, replacement);
      if (pool === undefined || state === replacement.state) continue;
      if (replacement.state === 'starting' && state !== 'failed') this.#accept(replacement);
      if (state === 'resilvering') continue;
      const ended = this.#change(replacement.id, { state, ended_at: Math.floor(Date.now() / 1000) });
      if (ended) void this.#deps.alerts.raise(endAlert(ended, pool));
    }
    this.#isFollowing = false;
  }

  #stateIn(pool: PoolReading | undefined, replacement: Replacement): Replacement['state'] {
    if (!pool?.has_status || !['ONLINE', 'DEGRADED'].includes(pool.health)) return replacement.state;
    const vdevs = vdevsOf(pool.devices).filter(({ device }) => device.leaf && device.role !== 'spares');
    const added = vdevs.find(
      ({ device }) => isWorking(device) && this.#deps.isNewDevice(replacement, device),
    );
    if (added === undefined) return 'failed';
    const isCopying = pool.scan?.kind === 'resilver' && pool.scan.state === 'running';
    return isCopying || groupTypeOf(added.parent) === 'replacing' ? 'resilvering' : 'finished';
  }

  #accept({ id, pool, spare, new_device, new_serial }: Replacement): void {
    // A second try with the same disk takes no second spare.
    const isRetry = this.ofPool(pool).some(
      (earlier) =>
        earlier.id !== id &&
        earlier.state !== 'finished' &&
        earlier.stock !== 'untouched' &&
        (new_serial === '' ? earlier.new_device === new_device : earlier.new_serial === new_serial),
    );
    this.#change(id, { state: 'resilvering', stock: spare && !isRetry ? 'pending' : 'untouched' });
  }

  async #takeSpare(id: string): Promise<void> {
    const { store, stock, log } = this.#deps;
    const replacement = this.#all.get(id);
    if (replacement?.stock !== 'pending' || replacement.spare === null || !store.isUp) return;
    const { spare, username, old_device, old_serial, pool } = replacement;
    try {
      const note = `Replaced ${old_serial || old_device} in pool ${pool}`;
      const isTaken = await store.unlessDown(stock.takeOnce(id, spare, username, note));
      if (isTaken !== undefined) this.#change(id, { stock: isTaken ? 'taken' : 'none_left' });
    } catch (err) {
      if (!isOutage(err)) log.error({ err }, 'Cannot take the spare disk from stock');
    }
  }

  #change(id: string, changes: Partial<Replacement>): Replacement | undefined {
    const replacement = this.#all.get(id);
    if (replacement) this.#put({ ...replacement, ...changes });
    return this.#all.get(id);
  }

  #put(replacement: Replacement): void {
    this.#all.set(replacement.id, replacement);
    const settled = [...this.#all.values()].filter((each) => !isOpen(each) && each.stock !== 'pending');
    for (const { id } of settled.slice(0, -MAX_KEPT)) this.#all.delete(id);
    this.#deps.save([...this.#all.values()]);
  }
}

/** By any name that ZFS may print for the path that it was given. */
export function hasPath(device: PoolDevice, path: string): boolean {
  const name = lastPathOf(device);
  return name === path || path.endsWith(`/${name}`);
}
