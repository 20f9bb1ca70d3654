import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert } from '../../alerts/types.js';
import { moment } from '../../../common/local-time.js';
import { phrase } from '../../../common/phrase.js';
import type { SystemState } from '../types.js';
import { isOpen } from './pools.js';

const DAY_SECONDS = 86_400;
const CERTIFICATE_WARNING_DAYS = 21;
const CERTIFICATE_PROBLEM_DAYS = 7;

export function zpoolAlert({ zfs, zfs_error }: SystemState): BuiltInAlert | undefined {
  if (zfs !== 'unresponsive') return undefined;
  return {
    key: alertKey('ZpoolUnresponsiveAlert'),
    severity: 'PROBLEM',
    message: phrase`zpool is not answering`,
    details: [
      phrase`The state of the pools is unknown. A pool may be suspended because its disks are gone.`,
      { preformatted: zfs_error },
    ],
    recovery: phrase`zpool is answering again`,
  };
}

/** What the reading lacks, beside a `zpool` that does not answer at all. */
export function gapsOf({ zfs, pools, file_systems_error }: SystemState): string[] {
  const ofPools = (zfs === 'answering' ? pools.filter(isOpen) : []).flatMap((pool) => [
    pool.has_status ? '' : `${pool.name}: zpool status does not show the pool`,
    pool.details_error && `${pool.name}: ${pool.details_error}`,
  ]);
  return [...ofPools, file_systems_error].filter((gap) => gap !== '');
}

export function unreadAlert(gaps: readonly string[]): BuiltInAlert {
  return {
    key: alertKey('HostUnreadAlert'),
    severity: 'WARNING',
    message: phrase`Some pools or file systems cannot be read in full`,
    details: [
      phrase`Their alerts stay as they are, and new trouble there would go unseen.`,
      { preformatted: gaps.join('\n') },
    ],
    recovery: phrase`All pools and file systems can be read again`,
  };
}

export function hostnameAlert(from: string, to: string): BuiltInAlert {
  return {
    key: alertKey('HostnameChangedAlert'),
    severity: 'WARNING',
    message: phrase`The host name changed from ${from} to ${to}`,
    details: [phrase`Clients, certificates and replication targets may still use the old name.`],
    data: { from, to },
    cause: to,
    ttlSeconds: 7 * DAY_SECONDS,
  };
}

export function certificateAlert(expiresAt: Date, now: Date): BuiltInAlert | undefined {
  const daysLeft = (expiresAt.getTime() - now.getTime()) / 1000 / DAY_SECONDS;
  if (daysLeft > CERTIFICATE_WARNING_DAYS) return undefined;
  const when = moment(expiresAt);
  return {
    key: alertKey('CertificateExpiryAlert'),
    severity: daysLeft > CERTIFICATE_PROBLEM_DAYS ? 'WARNING' : 'PROBLEM',
    message:
      daysLeft > 0
        ? phrase`The TLS certificate expires on ${when}`
        : phrase`The TLS certificate expired on ${when}`,
    details: [phrase`Put a new certificate in its place and reload the service.`],
    data: { expires_at: expiresAt.getTime() / 1000 },
    recovery: phrase`The TLS certificate is no longer about to expire`,
    cause: `${daysLeft > 0 ? 'expires' : 'expired'} ${expiresAt.toISOString()}`,
  };
}
