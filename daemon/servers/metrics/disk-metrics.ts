import type { Disk } from '../../features/disks/disks.js';
import { type Metric, metric, type Sample } from './exposition.js';

const HEALTHS = ['healthy', 'warning', 'failing', 'unknown'] as const;

export function diskMetrics(all: readonly Disk[]): Metric[] {
  const disks = all.filter(({ missing_since, pools }) => missing_since === null || pools.length > 0);
  const perDisk = (name: string, help: string, read: (disk: Disk) => Sample[0]): Metric =>
    metric(
      `disk_${name}`,
      help,
      disks.map((disk) => [read(disk), { disk: disk.id }]),
    );
  const scaled = (value: number | null | undefined, factor: number): number | null =>
    typeof value === 'number' ? value * factor : null;
  return [
    metric(
      'disk_info',
      'Always 1.',
      disks.map(({ id, model, serial, path, slot, pools }) => [
        1,
        { disk: id, model, serial, path, slot, pool: pools[0]?.pool ?? '' },
      ]),
    ),
    metric(
      'disk_health',
      '1 for the health that the disk has, 0 for the others.',
      disks.flatMap(({ id, health: actual }) =>
        HEALTHS.map((health): Sample => [health === actual, { disk: id, health }]),
      ),
    ),
    perDisk('present', 'Whether the host sees the disk.', (disk) => disk.missing_since === null),
    perDisk(
      'asleep',
      'Whether the disk slept when it was last asked.',
      (disk) => disk.smart_state === 'asleep',
    ),
    perDisk('size_bytes', 'Size of the disk.', (disk) => disk.size_bytes),
    perDisk('temperature_celsius', 'Temperature of a disk that is awake.', (disk) => disk.temperature),
    perDisk(
      'reallocated_sectors',
      'Sectors that were swapped for spare ones.',
      ({ smart }) => smart?.reallocated,
    ),
    perDisk('pending_sectors', 'Sectors that cannot be read.', ({ smart }) => smart?.pending),
    perDisk(
      'media_errors',
      'Reads and writes that the disk could not correct.',
      ({ smart }) => smart?.media_errors,
    ),
    perDisk('wear_ratio', 'Share of the rated endurance that is used.', ({ smart }) =>
      scaled(smart?.wear_percent, 0.01),
    ),
    perDisk('power_on_seconds', 'Time in service.', ({ smart }) => scaled(smart?.power_on_hours, 3600)),
    perDisk('read_timestamp_seconds', 'When its health was last read.', (disk) => disk.smart_read_at),
  ];
}
