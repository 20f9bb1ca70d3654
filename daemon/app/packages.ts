import type { Core } from './core.js';
import { apt } from '../platform/host/packages/apt.js';
import { pkg } from '../platform/host/packages/pkg.js';
import { Guests } from '../features/packages/guests.js';
import { Packages } from '../features/packages/packages.js';
import { RemovalGuard } from '../features/packages/removal-guard.js';
import { Updates } from '../features/packages/updates.js';
import { iohyveClass } from '../servers/sysadm/classes/iohyve.js';
import { pkgClass } from '../servers/sysadm/classes/pkg.js';
import { updateClass } from '../servers/sysadm/classes/update.js';
import type { AlertsDeps } from './alerts.js';
import type { JobsDeps } from './jobs.js';

export function startPackages(
  { settings, sysadm, hostState }: Core,
  { dispatcher, alerts }: JobsDeps & AlertsDeps,
): Promise<object> {
  sysadm.addClass(iohyveClass(new Guests(dispatcher)));

  const choice = settings.PACKAGE_MANAGER;
  if (choice !== 'off') {
    const manager = choice === 'pkg' || (choice === 'auto' && process.platform === 'freebsd') ? pkg() : apt();
    const guard = new RemovalGuard(manager, dispatcher, settings);
    const updates = new Updates(manager, { dispatcher, hostState, guard, alerts });
    sysadm.addClass(updateClass(updates));
    sysadm.addClass(pkgClass(new Packages(manager, dispatcher, guard, (tx) => updates.forgetCheck(tx))));
  }
  return Promise.resolve({});
}
