import { hasFailed } from '../../features/health/priority.js';
import type { FileSystem, Pool, SystemState } from '../../features/health/types.js';
import { type Metric, metric, type Sample } from './exposition.js';

const HEALTHS = ['ONLINE', 'DEGRADED', 'FAULTED', 'OFFLINE', 'UNAVAIL', 'REMOVED', 'SUSPENDED'];

export function hostMetrics(state: SystemState): Metric[] {
  const perFileSystem = (read: (fileSystem: FileSystem) => number): Sample[] =>
    state.file_systems.map((fileSystem) => [read(fileSystem), { mount: fileSystem.mount }]);
  return [
    metric('state_priority', 'Priority of the system state, from 0 (well) to 9.', [[state.priority]]),
    metric('state_timestamp_seconds', 'When the host was last read.', [[state.read_at]]),
    metric('zpool_up', 'Whether zpool answers. Absent on a host without ZFS.', [
      [state.zfs === 'absent' ? null : state.zfs === 'answering'],
    ]),
    metric('pool_missing', 'Whether a pool that is not removable is missing.', [
      ...state.pools.map(({ name }): Sample => [false, { pool: name }]),
      ...state.missing_pools.map(({ name, removable }): Sample => [!removable, { pool: name }]),
    ]),
    // The pools of an unresponsive zpool are out of date.
    ...poolMetrics(state.zfs === 'answering' ? state.pools : []),
    metric('load1', 'Load average over one minute.', [[state.load[0]]]),
    metric('memory_size_bytes', 'Memory of the host.', [[state.memory.total_bytes]]),
    metric('memory_used_bytes', 'Memory in use, without caches.', [[state.memory.used_bytes]]),
    metric(
      'filesystem_size_bytes',
      'Size of the file system.',
      perFileSystem((fs) => fs.size_bytes),
    ),
    metric(
      'filesystem_available_bytes',
      'Space left for ordinary users.',
      perFileSystem((fs) => fs.available_bytes),
    ),
  ];
}

function poolMetrics(pools: readonly Pool[]): Metric[] {
  const perPool = (name: string, help: string, read: (pool: Pool) => Sample[0]): Metric =>
    metric(
      `pool_${name}`,
      help,
      pools.map((pool) => [read(pool), { pool: pool.name }]),
    );
  return [
    metric(
      'pool_health',
      '1 for the health that the pool has, 0 for the others.',
      pools.flatMap(healthSamples),
    ),
    perPool('size_bytes', 'Size of the pool.', (pool) => pool.size_bytes),
    perPool('allocated_bytes', 'Space in use.', (pool) => pool.allocated_bytes),
    perPool('free_bytes', 'Space left.', (pool) => pool.free_bytes),
    perPool('available_bytes', 'What can still be written.', (pool) => pool.available_bytes),
    perPool(
      'used_ratio',
      'How full it is, judged by what can still be written.',
      ({ used_percent: percent }) => (percent === null ? null : percent / 100),
    ),
    perPool('data_errors', 'Damaged blocks that ZFS could not fix.', (pool) => pool.data_errors),
    perPool(
      'failed_disks',
      'Disks that are out of service.',
      (pool) => pool.devices.filter(hasFailed).length,
    ),
    perPool('scan_running', 'Whether a scrub or resilver runs.', (pool) => pool.scan?.state === 'running'),
    perPool('scan_progress_ratio', 'How far the running scrub or resilver is.', ({ scan }) =>
      typeof scan?.percent_done === 'number' ? scan.percent_done / 100 : null,
    ),
    perPool(
      'last_scrub_timestamp_seconds',
      'When the last whole scrub ended.',
      (pool) => pool.last_scrub?.ended_at,
    ),
    perPool('last_scrub_repaired_bytes', 'What it had to repair.', (pool) => pool.last_scrub?.repaired_bytes),
    metric('pool_device_errors', 'Errors since the last zpool clear.', pools.flatMap(errorSamples)),
  ];
}

function healthSamples({ name: pool, health: actual }: Pool): Sample[] {
  return [...new Set([...HEALTHS, actual])].map((health) => [health === actual, { pool, health }]);
}

/** A spare in use is listed a second time under `spares`, without counts. */
function errorSamples({ name: pool, devices }: Pool): Sample[] {
  return devices
    .filter(({ leaf, role }) => leaf && role !== 'spares')
    .flatMap(({ name: device, read_errors, write_errors, checksum_errors }): Sample[] => [
      [read_errors, { pool, device, kind: 'read' }],
      [write_errors, { pool, device, kind: 'write' }],
      [checksum_errors, { pool, device, kind: 'checksum' }],
    ]);
}
