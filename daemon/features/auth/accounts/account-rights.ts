import { isIP } from 'node:net';
import { findAccount, type HostAccount } from '../../../platform/host/accounts.js';
import { checkAccount, isPamInstalled, type PamRequest } from '../../../platform/host/pam.js';
import type { Level } from '../../../common/levels.js';
import { accountLevel, type GroupSettings } from './account-level.js';

/** Without a host, PAM's access rules would take a peer behind a bridge for a local one. */
const RELAYED_HOST = 'bridge.invalid';

export interface AccountSettings extends GroupSettings {
  readonly PAM_SERVICE: string;
}

export function pamRequest(settings: AccountSettings, username: string, address: string): PamRequest {
  return { service: settings.PAM_SERVICE, username, address: isIP(address) ? address : RELAYED_HOST };
}

/** What an account may do at this moment, by its groups and by PAM's account rules. */
export async function levelToday(
  { name, uid }: Pick<HostAccount, 'name' | 'uid'>,
  address: string,
  settings: AccountSettings,
): Promise<Level | undefined> {
  const account = await findAccount(name);
  const level = account?.uid === uid ? accountLevel(account, settings) : undefined;
  if (level === undefined || !isPamInstalled()) return level;
  return (await checkAccount(pamRequest(settings, name, address))).accepted ? level : undefined;
}
