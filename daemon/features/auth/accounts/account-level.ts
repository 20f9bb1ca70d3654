import type { HostAccount } from '../../../platform/host/accounts.js';
import type { Level } from '../../../common/levels.js';

export interface GroupSettings {
  readonly ADMIN_GROUPS: readonly string[];
  readonly AUDIT_GROUPS: readonly string[];
}

/** What a host account may do. Undefined for one that may not log in. */
export function accountLevel(account: HostAccount | undefined, settings: GroupSettings): Level | undefined {
  if (account === undefined) return undefined;
  const isIn = (groups: readonly string[]): boolean => groups.some((group) => account.groups.includes(group));
  if (account.uid === 0 || isIn(settings.ADMIN_GROUPS)) return 'admin';
  return isIn(settings.AUDIT_GROUPS) ? 'audit' : undefined;
}
