import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { concernOf } from '../../../platform/host/zpool/explanation.js';
import type { PoolDevice } from '../../../platform/host/zpool/types.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Paragraph, Verdict } from '../../alerts/types.js';
import { errorCount, hasErrors, hasFailed } from '../priority.js';
import type { MissingPool, Pool, RepairAdvisor } from '../types.js';
import { CLEAR, FORGET, MARK_REMOVABLE, scrubButtons } from './buttons.js';

/** So many disks are named in one alert. */
const MAX_LISTED = 20;

type Identify = RepairAdvisor['identify'];

export function poolMissingAlert({ name, last_health, missing_since }: MissingPool): BuiltInAlert {
  return {
    key: alertKey('PoolMissingAlert', { pool: name }),
    severity: 'PROBLEM',
    message: phrase`Pool ${name} is missing`,
    details: [
      phrase`It has not been imported since ${moment(new Date(missing_since * 1000))}, and was ${last_health} when last seen.`,
      phrase`"zpool import" shows whether its disks are there. Forget the pool if it is gone for good, or mark it as removable if it comes and goes.`,
    ],
    actions: [FORGET, MARK_REMOVABLE],
    data: { pool: name, last_health, missing_since },
  };
}

export function poolHealthAlert(
  pool: Pool,
  identify: Identify,
  advice: readonly Phrase[] = [],
): BuiltInAlert | undefined {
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
      ...failed
        .slice(0, MAX_LISTED)
        .flatMap((device) => [describeState(device), identify(pool, device) ?? []].flat()),
      ...advice,
      ...wordsOfZpool(pool),
    ],
    actions: [...scrubButtons(pool), CLEAR],
    data: { pool: pool.name, health: pool.health, disks: namesOf(failed) },
    // A second dead disk in a pool that is DEGRADED already must be told.
    cause: [pool.health, ...namesOf(failed)].join(' '),
  };
}

export function poolHealthVerdict(
  { name, has_status }: Pool,
  data: Readonly<Record<string, unknown>>,
): Verdict {
  if (data.health !== 'ONLINE') return phrase`Pool ${name} is ONLINE again`;
  return has_status ? phrase`Pool ${name} has no failed disk any more` : 'keep';
}

export function poolErrorsAlert(pool: Pool, identify: Identify): BuiltInAlert | undefined {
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
      ...unhealthy
        .slice(0, MAX_LISTED)
        .flatMap((device) => [describeErrors(device), identify(pool, device) ?? []].flat()),
      ...wordsOfZpool(pool),
    ],
    actions: [...scrubButtons(pool), CLEAR],
    data: { pool: pool.name, data_errors: pool.data_errors, disks: namesOf(unhealthy) },
    cause: [hasLostData ? 'data' : 'device', ...namesOf(unhealthy)].join(' '),
    magnitude: hasLostData
      ? pool.data_errors
      : unhealthy.reduce((sum, device) => sum + errorCount(device), 0),
  };
}

export function poolErrorsVerdict(pool: Pool): Verdict {
  // A pool that cannot be opened shows no errors either.
  return isOpen(pool) && pool.has_status ? phrase`Pool ${pool.name} shows no errors any more` : 'keep';
}

/** Whatever ZFS says of a pool that the two alerts above do not carry. */
export function poolStatusAlert(pool: Pool): BuiltInAlert | undefined {
  const { name, health, explanation, devices, data_errors } = pool;
  const concern = concernOf(explanation);
  const isToldAsProblem = health !== 'ONLINE' || data_errors > 0;
  const isTold = concern === 'device' && devices.some((device) => hasErrors(device) || hasFailed(device));
  if (concern === 'none' || concern === 'resilver' || isToldAsProblem || isTold) return undefined;
  const noted = devices.filter(({ note, role }) => note !== '' && !note.startsWith('(') && role !== 'spares');
  return {
    key: alertKey('PoolStatusAlert', { pool: name }),
    severity: concern === 'severe' ? 'PROBLEM' : 'WARNING',
    message: phrase`Pool ${name} needs attention: ${explanation.split('. ', 1)[0]?.replace(/\.$/, '') ?? ''}`,
    details: [...wordsOfZpool(pool), ...noted.slice(0, MAX_LISTED).map(describeState)],
    actions: concern === 'other' ? scrubButtons(pool) : [...scrubButtons(pool), CLEAR],
    data: { pool: name, explanation },
    cause: explanation,
  };
}

export function poolStatusVerdict({ name, has_status, explanation }: Pool): Verdict {
  // ZFS prints one reason at a time, so another may hide this one.
  const isQuiet = has_status && concernOf(explanation) === 'none';
  return isQuiet ? phrase`ZFS reports nothing wrong with pool ${name} any more` : 'keep';
}

export function isOpen({ health }: Pool): boolean {
  return health === 'ONLINE' || health === 'DEGRADED';
}

function describeState({ name, state, note }: PoolDevice): Phrase {
  return note === '' ? phrase`Disk ${name} is ${state}.` : phrase`Disk ${name} is ${state}: ${note}.`;
}

function describeErrors({ name, read_errors, write_errors, checksum_errors }: PoolDevice): Paragraph {
  return phrase`${name} has ${read_errors} read, ${write_errors} write and ${checksum_errors} checksum errors.`;
}

function wordsOfZpool({ explanation, advice }: Pool): Paragraph[] {
  const text = concernOf(explanation) === 'none' ? '' : `${explanation}\n${advice}`.trim();
  return text === '' ? [] : [{ preformatted: text }];
}

function namesOf(devices: readonly PoolDevice[]): string[] {
  return devices.map((device) => device.name);
}
