import { phrase } from '../common/phrase.js';
import { alertKey } from '../features/alerts/keys.js';
import type { Alerts, BuiltInAlert } from '../features/alerts/types.js';
import { LockStore } from '../features/auth/lockout/lock-store.js';
import type { Lock, Lockout } from '../features/auth/lockout/lockout.js';
import type { Core } from './core.js';

export const MAX_LOCK_ALERTS = 20;

const FAMILY = 'LockoutAlert';
const UNLOCK = '__unlock_address';

function lockAlert({ source, until }: Lock): BuiltInAlert {
  return {
    key: alertKey(FAMILY, { address: source }),
    severity: 'WARNING',
    message: phrase`${source} is locked out after too many failed logins`,
    recovery: phrase`${source} is no longer locked out`,
    details: [phrase`The lockout ends by itself. Sessions that were already open go on.`],
    actions: [{ label: phrase`Unlock`, action: UNLOCK }],
    data: { address: source, until: Math.ceil(until / 1000) },
    cause: String(until),
  };
}

/** The stored locks, with an alert for each while it lasts. */
export function locksWithAlerts(
  lockout: Lockout,
  { alerts, ...deps }: Pick<Core, 'store' | 'hostState' | 'log'> & { readonly alerts: Alerts },
): LockStore {
  const locks = new LockStore(lockout, {
    ...deps,
    // The oldest stay, so that a flood does not raise and clear an alert for each new address.
    onChange: (current) => alerts.reconcile(FAMILY, current.slice(0, MAX_LOCK_ALERTS).map(lockAlert)),
  });
  alerts.defineAction(UNLOCK, {
    level: 'admin',
    run: ({ data }, { username }) => locks.unlock(String(data.address), username),
  });
  return locks;
}
