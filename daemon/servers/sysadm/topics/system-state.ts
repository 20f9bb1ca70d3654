import { type StateEvent, stateEvent } from '../../../features/health/state-changes.js';
import type { SystemStateSource } from '../../../features/health/types.js';
import type { UpdateSummary } from '../../../features/packages/update-check.js';
import { renderUpdates } from '../classes/update-replies.js';
import type { TopicDescription } from '../declare.js';
import { type Dialect, formatPriority } from '../dialects.js';

/** `updates` is in the greeting, and in the event for each change of it. */
export function systemStateTopic(
  system: SystemStateSource,
  updates?: () => UpdateSummary | undefined,
): TopicDescription {
  return {
    render,
    current() {
      const state = system.current();
      return state && { ...stateEvent(state), updates: updates?.() };
    },
  };
}

function render(event: StateEvent & { readonly updates?: UpdateSummary }, dialect: Dialect): object {
  const { hostname, formerHostname, priority, pools, missing, error, updates } = event;
  return {
    hostname,
    hostnamechanged: formerHostname === undefined ? undefined : 'true',
    priority: formatPriority(priority, dialect),
    zpools: Object.fromEntries(
      pools.map((pool) => [pool.name, { ...pool.columns, priority: formatPriority(pool.priority, dialect) }]),
    ),
    missing_pools: missing,
    error,
    updates: updates && renderUpdates(updates),
  };
}
