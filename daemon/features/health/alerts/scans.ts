import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { formatZfsNumber } from '../../../platform/host/zpool/numbers.js';
import { isUnderWay } from '../../../platform/host/zpool/scan.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Verdict } from '../../alerts/types.js';
import { scanErrors } from '../priority.js';
import type { Pool } from '../types.js';
import { RESUME, scrubButtons } from './buttons.js';
import { isOpen } from './pools.js';

const DAY_SECONDS = 86_400;
/** Long enough for those who pause a scrub during working hours. */
export const MAX_PAUSE_SECONDS = 8 * 3600;
const RESILVER_SHOWN_SECONDS = 7 * DAY_SECONDS;
/** A new installation does not tell of a resilver from long ago. */
const RESILVER_MAX_AGE_SECONDS = 35 * DAY_SECONDS;

function at(time: number): Phrase {
  return moment(new Date(time * 1000));
}

export function scanResultAlert(pool: Pool): BuiltInAlert | undefined {
  const { name, last_scrub: scrub, scans } = pool;
  const errors = scanErrors(pool);
  const scan = errors > (scrub?.errors ?? 0) ? scans.find((each) => each.errors === errors) : scrub;
  if (!scan || errors + scan.repaired_bytes === 0) return undefined;
  return {
    key: alertKey('PoolScanAlert', { pool: name }),
    severity: errors > 0 ? 'PROBLEM' : 'WARNING',
    message:
      errors > 0
        ? phrase`Pool ${name} has damage that ZFS could not repair`
        : phrase`The scrub of ${name} had to repair ${formatZfsNumber(scan.repaired_bytes)}`,
    details: [
      errors > 0
        ? phrase`"zpool status -v" names the files. Restore or delete them, then scrub again.`
        : phrase`No data was lost, but a disk, cable or controller returned bad data. A clean scrub clears this alert.`,
      { preformatted: scan.text },
    ],
    actions: scrubButtons(pool),
    data: { pool: name, errors, repaired_bytes: scan.repaired_bytes, ended_at: scan.ended_at },
    cause: String(scan.ended_at),
  };
}

export function scanResultVerdict(
  { name, last_scrub: scrub, scan }: Pool,
  data: Readonly<Record<string, unknown>>,
): Verdict {
  const isLater = scrub !== null && (scrub.ended_at > Number(data.ended_at) || scrub.text === scan?.text);
  return isLater ? phrase`The last scrub of ${name} found nothing wrong` : 'keep';
}

/** Nothing clears it: it is an event, and expires. */
export function resilverAlert(pool: Pool, now: number): BuiltInAlert | undefined {
  const { name, last_resilver: resilver, scan } = pool;
  if (resilver?.requested !== false || scan?.kind !== 'resilver') return undefined;
  const { noticed_at: noticedAt, ended_at: endedAt } = resilver;
  if (
    now - noticedAt > RESILVER_SHOWN_SECONDS ||
    noticedAt - (endedAt ?? noticedAt) > RESILVER_MAX_AGE_SECONDS
  )
    return undefined;
  return {
    key: alertKey('PoolResilverAlert', { pool: name }),
    severity: 'WARNING',
    message: phrase`Pool ${name} had a resilver that nobody asked for`,
    details: [
      phrase`A disk dropped out and came back, or a hot spare took its place. Check the disks, their cables and the kernel's log.`,
      ...(endedAt === null ? [] : [{ preformatted: scan.text }]),
    ],
    actions: scrubButtons(pool),
    data: { pool: name, ended_at: endedAt },
    cause: String(noticedAt),
    ttlSeconds: RESILVER_SHOWN_SECONDS,
  };
}

export function scrubPausedAlert({ name, scans, read_only }: Pool, now: number): BuiltInAlert | undefined {
  const pausedAt = scans.find(({ state }) => state === 'paused')?.paused_at ?? now;
  // A time far ahead is from a wrong clock, and the pause may be of any age.
  if (read_only || Math.abs(now - pausedAt) < MAX_PAUSE_SECONDS) return undefined;
  return {
    key: alertKey('ScrubPausedAlert', { pool: name }),
    severity: 'WARNING',
    message: phrase`The scrub of ${name} has been paused since ${at(pausedAt)}`,
    details: [phrase`No other scrub of this pool can start until this one is resumed or canceled.`],
    actions: [RESUME],
    data: { pool: name, paused_at: pausedAt },
  };
}

export function scrubPausedVerdict(pool: Pool): Verdict {
  if (pool.read_only) return 'forget';
  const isShown = isOpen(pool) && pool.has_status && !pool.scans.some(({ state }) => state === 'paused');
  return isShown ? phrase`The scrub of ${pool.name} is no longer paused` : 'keep';
}

export function scrubOverdueAlert(pool: Pool, maxDays: number, now: number): BuiltInAlert | undefined {
  const { name, unscrubbed_since: since, last_scrub: scrub, scan } = pool;
  const isExempt = maxDays === 0 || pool.read_only || !isOpen(pool) || !pool.has_status || isUnderWay(scan);
  if (isExempt || since === null || now - since <= maxDays * DAY_SECONDS) return undefined;
  return {
    key: alertKey('ScrubOverdueAlert', { pool: name }),
    severity: 'WARNING',
    message: phrase`Pool ${name} has had no whole scrub for over ${maxDays} days`,
    details: [
      scrub
        ? phrase`The last one ended on ${at(scrub.ended_at)}.`
        : phrase`None is on record since ${at(since)}.`,
      phrase`A scrub finds damage while a good copy is left. Start one now, and give the pool a scrub schedule.`,
    ],
    actions: scrubButtons(pool),
    data: { pool: name, unscrubbed_since: since },
    magnitude: Math.floor((now - since) / DAY_SECONDS),
  };
}

export function scrubOverdueVerdict(pool: Pool, maxDays: number, now: number): Verdict {
  const { name, unscrubbed_since: since, last_scrub: scrub } = pool;
  if (maxDays === 0 || pool.read_only) return 'forget';
  if (since === null || now - since > maxDays * DAY_SECONDS) return 'keep';
  // Without a scrub, it was the setting or the clock that changed.
  return scrub ? phrase`Pool ${name} was scrubbed on ${at(scrub.ended_at)}` : 'forget';
}
