import type { Disk, DiskIdentity, SelfTestSchedule } from '../../clients/library/api-types.js';
import { formatAge, formatBytes, formatDuration } from '../../common/human.js';
import { type Cell, type Color, type Output, paint } from '../output.js';

const COLORS: Readonly<Record<Disk['health'], Color>> = {
  healthy: 'green',
  warning: 'yellow',
  failing: 'red',
  unknown: 'dim',
};

export function describeIdentity({ model, serial, size_bytes, slot }: DiskIdentity): string {
  return [model, formatBytes(size_bytes), serial && `serial number ${serial}`, slot && `slot ${slot}`]
    .filter(Boolean)
    .join(', ');
}

function placesOf({ pools }: Disk): string {
  return pools
    .map(({ pool, role, state }) =>
      [pool, role !== 'data' && role, state !== 'ONLINE' && state].filter(Boolean).join(' '),
    )
    .join(', ');
}

function activityOf({ missing_since, smart_state, smart, queued_self_test }: Disk): string {
  if (missing_since !== null) return `last seen ${formatAge(missing_since)}`;
  const notes = [
    smart_state === 'asleep' && 'asleep',
    typeof smart?.self_test_percent === 'number' && `self-test ${smart.self_test_percent}% done`,
    queued_self_test && `${queued_self_test} self-test waiting`,
  ];
  return notes.filter(Boolean).join(', ');
}

export function printDisks(out: Output, disks: readonly Disk[]): void {
  if (disks.length === 0) return out.line('This host lists no disks, or WATCH_DISKS is off');
  const row = (disk: Disk): Cell[] => [
    disk.missing_since === null ? disk.path : paint('red', 'missing'),
    disk.model || '-',
    disk.serial || disk.id,
    formatBytes(disk.size_bytes),
    disk.slot || '-',
    placesOf(disk) || '-',
    disk.temperature === null ? '-' : `${disk.temperature} °C`,
    paint(COLORS[disk.health], disk.health),
    activityOf(disk),
  ];
  out.table(['DEVICE', 'MODEL', 'SERIAL', 'SIZE', 'SLOT', 'POOL', 'TEMP', 'HEALTH', ''], disks.map(row));
  const errors = disks
    .filter(({ missing_since }) => missing_since === null)
    .map(({ smart_error }) => smart_error);
  const remarks = [...new Set([...disks.flatMap(({ findings }) => findings), ...errors])].filter(Boolean);
  if (remarks.length > 0) out.line();
  for (const remark of remarks) out.line(remark);
}

export function printDisk(out: Output, disk: Disk): void {
  const { smart } = disk;
  const withUnit = (value: number | null | undefined, unit: string): string =>
    typeof value === 'number' ? `${value}${unit}` : '';
  const facts: Record<string, Cell> = {
    Id: disk.id,
    Disk: describeIdentity(disk),
    Device: [disk.path, disk.stable_path].filter(Boolean).join(', '),
    Pool: placesOf(disk),
    Health: paint(COLORS[disk.health], [disk.health, ...disk.findings].join('. ')),
    Now: activityOf(disk),
    Read: formatAge(disk.smart_read_at),
    Error: [disk.smart_error, disk.self_test_error].filter(Boolean).join('; '),
    Temperature: withUnit(disk.temperature, ' °C'),
    'Power-on time': withUnit(smart?.power_on_hours, ' h'),
    'Reallocated sectors': withUnit(smart?.reallocated, ''),
    'Unreadable sectors': withUnit(smart?.pending, ''),
    'Media errors': withUnit(smart?.media_errors, ''),
    Wear: withUnit(smart?.wear_percent, '%'),
  };
  out.table(
    [],
    Object.entries(facts).flatMap(([label, value]) => (value === '' ? [] : [[paint('dim', label), value]])),
  );
  if (!smart?.self_tests.length) return;
  out.line();
  out.table(
    ['SELF-TEST', 'AT HOUR', 'RESULT'],
    smart.self_tests.map(({ kind, hours, text }) => [kind, hours ?? '-', text]),
  );
}

export function printSchedules(out: Output, schedules: readonly SelfTestSchedule[]): void {
  const next = (time: number | null): string =>
    time === null ? '-' : `in ${formatDuration(time - Date.now() / 1000)}`;
  out.table(
    ['SELF-TEST', 'WHEN', 'LAST', 'NEXT'],
    schedules.map(({ kind, frequency, last_run, next_run }) => [
      kind,
      frequency,
      formatAge(last_run),
      next(next_run),
    ]),
  );
}
