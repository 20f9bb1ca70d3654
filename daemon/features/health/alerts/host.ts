import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert } from '../../alerts/types.js';
import { moment } from '../../../common/local-time.js';
import { phrase } from '../../../common/phrase.js';
import { formatZfsNumber } from '../../../platform/host/zpool/numbers.js';
import { isNearlyFull } from '../priority.js';
import type { FileSystem, SystemState } from '../types.js';
import { fullnessSeverity } from './pools.js';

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
  };
}

export function fileSystemAlerts({ file_systems, pools }: SystemState, abovePercent: number): BuiltInAlert[] {
  // A full pool fills all its datasets, and has an alert of its own.
  const fullPools = pools.filter(isNearlyFull).map((pool) => pool.name);
  const isInFullPool = ({ type, device }: FileSystem): boolean =>
    type.endsWith('zfs') && fullPools.includes(device.split('/')[0] ?? '');
  return file_systems
    .filter((fileSystem) => fileSystem.used_percent > abovePercent && !isInFullPool(fileSystem))
    .map(({ mount, device, size_bytes, used_percent }) => ({
      key: alertKey('FileSystemFullAlert', { mount }),
      severity: fullnessSeverity(used_percent),
      message: phrase`The file system at ${mount} is ${used_percent}% full`,
      // A dataset's size moves with every write to its pool, which would update the alert each time.
      details: [
        phrase`It lies on ${device} and holds about ${formatZfsNumber(Number(size_bytes.toPrecision(2)))}.`,
      ],
      data: { mount, used_percent },
    }));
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
    cause: `${daysLeft > 0 ? 'expires' : 'expired'} ${expiresAt.toISOString()}`,
  };
}
