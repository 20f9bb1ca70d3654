import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Button, Paragraph } from '../../alerts/types.js';
import { phrase } from '../../../common/phrase.js';
import { formatZfsNumber } from '../../../platform/host/zpool/numbers.js';
import type { PoolDevice } from '../../../platform/host/zpool/types.js';
import { hasErrors, hasFailed, isNearlyFull } from '../priority.js';
import type { Pool, SpareDisk } from '../types.js';

/** So many disks or stock entries are named in one alert. */
const MAX_LISTED = 20;
const CRITICALLY_FULL_PERCENT = 97;

const SCRUB: Button = { label: phrase`Scrub the pool`, action: '__scrub_pool' };
const CLEAR: Button = { label: phrase`Clear the errors`, action: '__clear_pool_errors' };

/** Undefined where nobody keeps a stock, or it cannot be read just now. */
export type Spares = readonly SpareDisk[] | undefined;

export function poolHealthAlert(pool: Pool, spares: Spares): BuiltInAlert | undefined {
  const failed = pool.devices.filter(hasFailed);
  const isOnline = pool.health === 'ONLINE';
  if (isOnline && failed.length === 0) return undefined;
  return {
    key: alertKey('PoolHealthAlert', { pool: pool.name }),
    severity: isOnline ? 'WARNING' : 'PROBLEM',
    message: isOnline
      ? phrase`Pool ${pool.name} has lost a disk`
      : phrase`Pool ${pool.name} is ${pool.health}`,
    details: [
      ...failed.slice(0, MAX_LISTED).map((disk) => phrase`Disk ${disk.name} is ${disk.state}.`),
      ...(failed.length > 0 ? describeSpares(spares) : []),
      ...wordsOfZpool(pool),
    ],
    actions: [SCRUB, CLEAR],
    data: { pool: pool.name, health: pool.health, disks: namesOf(failed) },
    // A second dead disk in a pool that is DEGRADED already is news.
    cause: [pool.health, ...namesOf(failed)].join(' '),
  };
}

export function poolErrorsAlert(pool: Pool): BuiltInAlert | undefined {
  const unhealthy = pool.devices.filter(hasErrors);
  const hasLostData = pool.data_errors > 0;
  if (!hasLostData && unhealthy.length === 0) return undefined;
  return {
    key: alertKey('PoolErrorsAlert', { pool: pool.name }),
    severity: hasLostData ? 'PROBLEM' : 'WARNING',
    message: hasLostData
      ? phrase`Pool ${pool.name} has data errors`
      : phrase`Pool ${pool.name} has device errors`,
    details: [
      ...(hasLostData
        ? [phrase`Damaged blocks: ${pool.data_errors}. "zpool status -v" names the files.`]
        : []),
      ...unhealthy.slice(0, MAX_LISTED).map(describeErrors),
      ...wordsOfZpool(pool),
    ],
    actions: [SCRUB, CLEAR],
    data: { pool: pool.name, data_errors: pool.data_errors, disks: namesOf(unhealthy) },
    cause: [hasLostData ? 'data' : 'device', ...namesOf(unhealthy)].join(' '),
  };
}

export function poolCapacityAlert(pool: Pool): BuiltInAlert | undefined {
  if (!isNearlyFull(pool)) return undefined;
  const percent = pool.capacity_percent ?? 0;
  return {
    key: alertKey('PoolCapacityAlert', { pool: pool.name }),
    severity: fullnessSeverity(percent),
    message: phrase`Pool ${pool.name} is ${percent}% full`,
    details: [
      phrase`Destroy old snapshots, delete files or add disks. Its size is ${formatZfsNumber(pool.size_bytes ?? 0)}.`,
    ],
    data: { pool: pool.name, capacity_percent: percent },
  };
}

export function fullnessSeverity(percent: number): BuiltInAlert['severity'] {
  return percent > CRITICALLY_FULL_PERCENT ? 'PROBLEM' : 'WARNING';
}

function describeSpares(spares: Spares): Paragraph[] {
  if (spares === undefined) return [];
  if (spares.length === 0) return [phrase`The inventory has no spare disk in stock.`];
  return spares
    .slice(0, MAX_LISTED)
    .map(({ point, item, quantity }) => phrase`In stock at ${point}: ${quantity} × ${item}`);
}

function describeErrors({ name, read_errors, write_errors, checksum_errors }: PoolDevice): Paragraph {
  return phrase`${name} has ${read_errors} read, ${write_errors} write and ${checksum_errors} checksum errors.`;
}

function wordsOfZpool({ explanation, advice }: Pool): Paragraph[] {
  const text = `${explanation}\n${advice}`.trim();
  return text === '' ? [] : [{ preformatted: text }];
}

function namesOf(devices: readonly PoolDevice[]): string[] {
  return devices.map((device) => device.name);
}
