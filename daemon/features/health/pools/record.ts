import type { PoolCommand } from '../../../platform/host/zpool/history.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import type { FinishedScrub, Resilver } from '../types.js';

/** A command enters the pool's history when it returns, a little before or after the resilver begins. */
const COMMAND_SLACK_SECONDS = 120;
const RESILVERING_COMMANDS = ['attach', 'replace', 'online', 'resilver', 'clear', 'reopen'];

/** What is remembered of a pool. It is stored as it is. */
export interface PoolRecord {
  readonly name: string;
  /** Empty until it has been read. */
  readonly guid: string;
  readonly removable: boolean;
  readonly health: string;
  readonly missingSince: number | null;
  readonly diskCount: number;
  readonly lastScrub: FinishedScrub | null;
  /** For a pool whose last scrub ZFS no longer showed: when its history says one was started, or 0. */
  readonly scrubStartedAt: number | null;
  readonly resilver: Resilver | null;
  /** Since when the last scrub or the pool's creation has been seen to lie in the future. */
  readonly aheadSince: number | null;
}

export function newRecord(name: string, removable = false): PoolRecord {
  return {
    name,
    guid: '',
    removable,
    health: 'UNKNOWN',
    missingSince: null,
    diskCount: 0,
    lastScrub: null,
    scrubStartedAt: null,
    resilver: null,
    aheadSince: null,
  };
}

export function recordAfter(record: PoolRecord, reading: PoolReading, now: number): PoolRecord {
  const seen = { ...record, health: reading.health, missingSince: null };
  if (!reading.has_status) return seen;
  const diskCount = reading.devices.filter(({ leaf, role }) => leaf && role !== 'spares').length;
  const scrub = reading.scans.find(({ kind, state }) => kind === 'scrub' && state === 'finished');
  const lastScrub =
    typeof scrub?.ended_at === 'number'
      ? {
          ended_at: scrub.ended_at,
          repaired_bytes: scrub.repaired_bytes,
          errors: scrub.errors,
          text: scrub.text,
        }
      : record.lastScrub;
  return { ...seen, diskCount, lastScrub, resilver: resilverAfter(record, reading, diskCount, now) };
}

function resilverAfter(
  record: PoolRecord,
  reading: PoolReading,
  diskCount: number,
  now: number,
): Resilver | null {
  const { resilver: known } = record;
  const { scan, devices } = reading;
  if (scan?.kind !== 'resilver') return known?.ended_at === null ? { ...known, ended_at: now } : known;
  // One that restarts, or follows on a deferred one, is still the same to the admin.
  if (known && (known.ended_at === null || known.ended_at === scan.ended_at))
    return { ...known, ended_at: scan.ended_at };
  // `attach -w` and `replace -w` enter the history only at the end. A hot spare is nobody's command.
  const groups = devices.filter(({ leaf }) => !leaf).map(({ name }) => name.replace(/-\d+$/, ''));
  const hasGrown = record.diskCount > 0 && diskCount > record.diskCount && !groups.includes('spare');
  const isPlanned = hasGrown || groups.includes('replacing');
  return { noticed_at: now, ended_at: scan.ended_at, requested: isPlanned ? true : null };
}

export function wasResilverRequested(history: readonly PoolCommand[], from: number, to: number): boolean {
  return history.some(
    ({ subcommand, at }) =>
      RESILVERING_COMMANDS.includes(subcommand) &&
      at >= from - COMMAND_SLACK_SECONDS &&
      at <= to + COMMAND_SLACK_SECONDS,
  );
}

/** The start of the last whole scrub that nobody stopped, or 0. */
export function lastScrubCommand(history: readonly PoolCommand[]): number {
  const scrubs = history.filter(
    ({ subcommand, options }) => subcommand === 'scrub' && !/[eCSE]/.test(options),
  );
  const isStart = (command?: PoolCommand): boolean => !/[sp]/.test(command?.options ?? '');
  return scrubs.findLast((command, index) => isStart(command) && isStart(scrubs[index + 1]))?.at ?? 0;
}
