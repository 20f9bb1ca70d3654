import type { PoolColumns } from '../../platform/host/zpool/types.js';
import { missedPools, PRIORITY } from './priority.js';
import type { SystemState } from './types.js';

const REPEAT_SECONDS = 15 * 60;

/** The `data` of a `system-state` event. */
export interface StateEvent {
  readonly hostname: string;
  /** Only in the event for a change of the host name. */
  readonly formerHostname?: string;
  readonly priority: number;
  readonly pools: readonly {
    readonly name: string;
    readonly columns: PoolColumns;
    readonly priority: number;
  }[];
  /** The names of the missing pools that are not removable, if there are any. */
  readonly missing?: readonly string[];
  /** Why `zpool` does not answer. */
  readonly error?: string;
}

export function stateEvent(state: SystemState, formerHostname?: string): StateEvent {
  const missing = missedPools(state).map(({ name }) => name);
  return {
    hostname: state.hostname,
    formerHostname,
    priority: Math.max(state.priority, formerHostname === undefined ? PRIORITY.well : PRIORITY.notice),
    pools: state.pools.map(({ name, columns, priority }) => ({ name, columns, priority })),
    missing: missing.length > 0 ? missing : undefined,
    error: state.zfs === 'unresponsive' ? state.zfs_error : undefined,
  };
}

/** Decides which readings become events. */
export class StateChanges {
  #hostname: string | undefined;
  #last: { readonly gist: string; readonly at: number } | undefined;

  /** `hostname` is the one that was last announced, before this start. */
  constructor(hostname: string | undefined) {
    this.#hostname = hostname;
  }

  /** The event for a reading, if it is due one. `isChange` is false for a mere repeat. */
  consider(state: SystemState): { event: StateEvent; isChange: boolean } | undefined {
    const gist = gistOf(state);
    const isChange = gist !== this.#last?.gist;
    if (!isChange && Math.abs(state.read_at - (this.#last?.at ?? 0)) < REPEAT_SECONDS) return undefined;
    const formerHostname = this.#hostname === state.hostname ? undefined : this.#hostname;
    this.#last = { gist, at: state.read_at };
    this.#hostname = state.hostname;
    return { event: stateEvent(state, formerHostname), isChange };
  }
}

/** What must change for subscribers to hear of it at once. */
export function gistOf(state: SystemState): string {
  const { hostname, priority, zfs, pools } = state;
  const missing = missedPools(state).map(({ name }) => name);
  const ofPools = pools.map((pool) => [pool.name, pool.health, pool.capacity_percent, pool.priority]);
  return JSON.stringify([hostname, priority, zfs === 'unresponsive', ofPools, missing]);
}

/** One line for the daemon's log. */
export function describeEvent({ hostname, formerHostname, pools, missing = [], error }: StateEvent): string {
  const host = formerHostname === undefined ? hostname : `${hostname} (was ${formerHostname})`;
  const ofPools = pools.map(
    ({ name, columns, priority }) =>
      `${name} ${columns.health}, ${columns.capacity} full, priority ${priority}`,
  );
  ofPools.push(...missing.map((name) => `${name} is missing`));
  return `System state of ${host}: ${error ?? (ofPools.join('; ') || 'no pools')}`;
}
