import { type StateEvent, stateEvent } from '../../../features/health/state-changes.js';
import type { SystemStateSource } from '../../../features/health/types.js';
import type { TopicDescription } from '../declare.js';
import { type Dialect, formatPriority } from '../dialects.js';

export function systemStateTopic(system: SystemStateSource): TopicDescription {
  return {
    render,
    current() {
      const state = system.current();
      return state && stateEvent(state);
    },
  };
}

function render(event: StateEvent, dialect: Dialect): object {
  const { hostname, formerHostname, priority, pools, missing, error } = event;
  return {
    hostname,
    hostnamechanged: formerHostname === undefined ? undefined : 'true',
    priority: formatPriority(priority, dialect),
    zpools: Object.fromEntries(
      pools.map((pool) => [pool.name, { ...pool.columns, priority: formatPriority(pool.priority, dialect) }]),
    ),
    missing_pools: missing,
    error,
  };
}
