import type { MissingPool, Pool, PoolList, PoolScan } from '../../clients/library/api-types.js';
import { formatAge, formatBytes, formatDuration } from '../../common/human.js';
import { type Cell, type Output, paint } from '../output.js';

const BAR_WIDTH = 20;
const SOUND_STATES = ['ONLINE', 'AVAIL', 'INUSE'];

export function describeScan({ kind, state, percent_done: percent, seconds_left: left }: PoolScan): string {
  const progress = `${kind.replace('_', ' ')} ${state === 'paused' ? 'paused, ' : ''}${percent ?? 0}% done`;
  return left === null ? progress : `${progress}, ${formatDuration(left)} left`;
}

function notesOf(pool: Pool): string[] {
  const failed = pool.devices.filter(({ leaf, state }) => leaf && !SOUND_STATES.includes(state));
  const notes = [
    ...failed.map(({ name, state }) => `${name} ${state}`),
    ...(pool.data_errors > 0 ? [`${pool.data_errors} data errors`] : []),
  ];
  const isUnexplained = notes.length === 0 && pool.health === 'ONLINE' && pool.priority > 0;
  return [
    ...notes,
    ...(isUnexplained ? ['needs attention'] : []),
    ...(pool.scan?.state === 'running' || pool.scan?.state === 'paused' ? [describeScan(pool.scan)] : []),
    ...(pool.read_only ? ['read-only'] : []),
    ...(pool.removable ? ['removable'] : []),
  ];
}

function healthOf({ health, priority }: Pool): Cell {
  if (priority >= 9) return paint('red', health);
  return paint(priority > 0 ? 'yellow' : 'green', health);
}

function poolRow(pool: Pool): Cell[] {
  const [percent, free] = [
    pool.used_percent ?? pool.capacity_percent,
    pool.available_bytes ?? pool.free_bytes,
  ];
  const bar = '#'.repeat(Math.round(((percent ?? 0) / 100) * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
  return [
    pool.name,
    healthOf(pool),
    percent === null ? '-' : paint(percent > 90 ? 'red' : 'cyan', `[${bar}] ${percent}%`),
    free === null ? '-' : formatBytes(free),
    notesOf(pool).join(', '),
  ];
}

function missingRow({ name, removable, last_health, missing_since }: MissingPool): Cell[] {
  const note = `${removable ? 'removable, ' : ''}${last_health} when last seen ${formatAge(missing_since)}`;
  return [name, removable ? paint('dim', 'ABSENT') : paint('red', 'MISSING'), '-', '-', note];
}

export const POOL_HEADER = ['POOL', 'HEALTH', 'USED', 'FREE', ''];

/** The most severe first. */
export function poolRows({ pools, missing_pools: missing = [] }: PoolList): Cell[][] {
  return [
    ...missing.filter(({ removable }) => !removable).map(missingRow),
    ...pools.toSorted((a, b) => b.priority - a.priority).map(poolRow),
    ...missing.filter(({ removable }) => removable).map(missingRow),
  ];
}

export function printPoolList(out: Output, list: PoolList): void {
  const rows = poolRows(list);
  if (rows.length > 0) out.table(POOL_HEADER, rows);
  else if (list.zfs !== 'unresponsive') out.line(list.zfs === 'absent' ? 'No ZFS on this host' : 'No pools');
  if (list.zfs === 'unresponsive') out.line(paint('red', `zpool is not answering: ${list.zfs_error}`));
}

export function printPool(out: Output, pool: Pool | MissingPool): void {
  if (!('health' in pool)) return out.table(POOL_HEADER, [missingRow(pool)]);
  out.table(POOL_HEADER, [poolRow(pool)]);
  out.line();
  const facts = {
    Status: pool.explanation,
    Action: pool.advice,
    Scan: pool.scan?.text ?? '',
    'Last whole scrub': pool.last_scrub ? formatAge(pool.last_scrub.ended_at) : 'none on record',
    'Not read': pool.has_status ? pool.details_error : 'zpool status does not show the pool',
  };
  out.table(
    [],
    Object.entries(facts).flatMap(([label, text]) => (text ? [[paint('dim', label), text]] : [])),
  );
  out.line();
  out.table(
    ['DEVICE', 'ROLE', 'STATE', 'READ', 'WRITE', 'CKSUM', ''],
    pool.devices.map((device) => [
      '  '.repeat(device.depth) + device.name,
      device.role,
      paint(SOUND_STATES.includes(device.state) ? 'green' : 'red', device.state),
      device.read_errors,
      device.write_errors,
      device.checksum_errors,
      device.note,
    ]),
  );
  if (pool.quotas.length === 0) return;
  out.line();
  out.table(
    ['DATASET', 'LIMIT', 'USED'],
    pool.quotas.map((each) => [
      each.dataset,
      `${each.property} ${formatBytes(each.limit_bytes)}`,
      `${each.used_percent}%`,
    ]),
  );
}
