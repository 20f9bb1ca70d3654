import type { Alerts } from '../features/alerts/types.js';
import { AccountLogins } from '../features/auth/accounts/account-logins.js';
import { ReviewedSessions } from '../features/auth/reviewed-sessions.js';
import type { KeyDirectory } from '../features/auth/ssl/directory.js';
import { KeyLogins } from '../features/auth/ssl/key-logins.js';
import { KeyRegistry } from '../features/auth/ssl/key-registry.js';
import { KeyRing } from '../features/auth/ssl/key-ring.js';
import { KeyRows } from '../features/auth/ssl/key-rows.js';
import { Users } from '../features/auth/users.js';
import type { Core } from './core.js';
import { settingsClasses } from '../servers/sysadm/classes/settings.js';
import { keyLogin, passwordLogin } from '../servers/sysadm/logins.js';
import { locksWithAlerts } from './lockout-alerts.js';

export interface LoginsDeps {
  readonly keys: KeyDirectory;
}

/** Logins by password, local connection and registered key, and the record of lockouts. */
export async function startLogins(core: Core, { alerts }: { alerts: Alerts }): Promise<LoginsDeps> {
  const { settings, log, store, hostState, auth, sysadm, lifecycle } = core;
  const rows = new KeyRows(store, core.machine.id);
  const ring = new KeyRing(rows, store, auth.sessions);
  const locks = locksWithAlerts(auth.lockout, { store, hostState, alerts, log });
  ring.follow(core.events);
  await store.onceUp(() => ring.reload());
  await locks.start();

  const sessions = new ReviewedSessions(auth.sessions, auth.logins, log);
  const accounts = new AccountLogins(settings, auth.lockout, auth.logins);
  sysadm.addLogin(passwordLogin(accounts, sessions));
  sysadm.addLogin(keyLogin(new KeyLogins(ring, sessions, settings, auth.lockout, auth.logins)));
  sysadm.acceptBasic(
    async (username, password, context) => (await accounts.logIn(username, password, context)).caller,
  );
  const registry = new KeyRegistry(rows, ring, new Users(store), log);
  for (const declared of settingsClasses(registry, ring)) sysadm.addClass(declared);

  lifecycle.onReload(async () => {
    await Promise.all([sessions.review(), locks.update()]);
  });
  lifecycle.onStop(async () => {
    sessions.stop();
    await locks.stop();
  });
  return { keys: ring };
}
