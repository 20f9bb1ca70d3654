import type { Core } from '../core.js';
import { apt } from '../host/packages/apt.js';
import { pkg } from '../host/packages/pkg.js';
import { Guests } from '../packages/guests.js';
import { Packages } from '../packages/packages.js';
import { Updates } from '../packages/updates.js';
import { iohyveClass } from '../sysadm/classes/iohyve.js';
import { pkgClass } from '../sysadm/classes/pkg.js';
import { updateClass } from '../sysadm/classes/update.js';
import type { JobsPart } from './jobs.js';

export function startPackages(
  { settings, sysadm, hostState }: Core,
  { dispatcher }: JobsPart,
): Promise<object> {
  sysadm.addClass(iohyveClass(new Guests(dispatcher)));

  const choice = settings.PACKAGE_MANAGER;
  if (choice !== 'off') {
    const manager = choice === 'pkg' || (choice === 'auto' && process.platform === 'freebsd') ? pkg() : apt();
    const updates = new Updates(manager, dispatcher, hostState);
    sysadm.addClass(updateClass(updates));
    sysadm.addClass(pkgClass(new Packages(manager, dispatcher, (tx) => updates.forgetCheck(tx))));
  }
  return Promise.resolve({});
}
