import { setTimeout as pause } from 'node:timers/promises';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { ProgramFailed, ProgramTimedOut } from '../../../platform/host/run.js';
import { clearPoolErrors, resumeErrorScrub, scrubPool } from '../../../platform/host/zpool/actions.js';
import { checkedPool } from '../../../platform/host/zpool/command.js';
import type { MissingPool, Pool, SystemState, SystemStateSource } from '../types.js';
import type { PoolMemory } from './memory.js';

/** ZFS refuses a scrub at once, so a command that is still at work by now has been accepted. */
const SCRUB_PATIENCE_MS = 10_000;

/** For `.catch`: gives the caller what `zpool` said, as a 424. */
export function refuseAsZpool(error: unknown): never {
  if (error instanceof ProgramFailed || error instanceof ProgramTimedOut)
    throw new Refusal('failedDependency', error.message, { cause: error });
  throw error;
}

/** What an admin can do to a whole pool. Each change resolves once a new reading shows it. */
export class PoolControl {
  readonly #system: SystemStateSource;
  readonly #memory: PoolMemory;

  constructor(system: SystemStateSource, memory: PoolMemory) {
    this.#system = system;
    this.#memory = memory;
  }

  async state(): Promise<SystemState> {
    return this.#system.current() ?? this.#system.refresh();
  }

  /** A pool that the last reading lacks may just have been made. */
  async find(name: string): Promise<Pool | MissingPool> {
    const findIn = ({ pools, missing_pools }: SystemState): Pool | MissingPool | undefined =>
      [...pools, ...missing_pools].find((pool) => pool.name === name);
    const pool = findIn(await this.state()) ?? findIn(await this.#system.refresh());
    if (pool === undefined)
      throw new Refusal('notFound', phrase`This host knows no pool called ${quote(name)}`);
    return pool;
  }

  /** Starts a scrub, or resumes the one that is paused. */
  async scrub(name: string): Promise<void> {
    checkedPool(name);
    const pool = (await this.#system.refresh()).pools.find((each) => each.name === name);
    if (pool?.read_only)
      throw new Refusal('conflict', phrase`Pool ${name} is imported read-only, so it cannot be scrubbed`);
    const isErrorScrubPaused = pool?.scan?.kind === 'error_scrub' && pool.scan.state === 'paused';
    const starting = isErrorScrubPaused ? resumeErrorScrub(name) : scrubPool(name);
    await Promise.race([starting, pause(SCRUB_PATIENCE_MS, undefined, { ref: false })]).catch(refuseAsZpool);
    await this.#system.refresh();
  }

  async clearErrors(name: string): Promise<void> {
    await clearPoolErrors(name).catch(refuseAsZpool);
    await this.#system.refresh();
  }

  async setRemovable(name: string, removable: boolean): Promise<void> {
    await this.find(name);
    this.#memory.setRemovable(name, removable);
    await this.#system.refresh();
  }

  /** Also works while ZFS does not answer, so that a host can be rid of it. A pool that shows again is remembered again. */
  async forget(name: string): Promise<void> {
    const { zfs, pools } = await this.#system.refresh();
    await this.find(name);
    if (zfs === 'answering' && pools.some((pool) => pool.name === name))
      throw new Refusal('conflict', phrase`Pool ${name} is imported. Only a missing pool can be forgotten`);
    this.#memory.forget(name);
    await this.#system.refresh();
  }
}
