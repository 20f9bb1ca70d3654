import { formatAge, formatBytes, formatDuration } from '../../common/human.js';
import { printAlerts } from '../alerts.js';
import type { HostNames } from '../hosts.js';
import { printJobs } from '../jobs.js';
import { type Cell, type Output, paint } from '../output.js';
import { POOL_HEADER, poolRows } from '../pools/print.js';
import type { Status, Task } from './read.js';

/** Keeps the whole on one screen. */
const MAX_ROWS = 6;

function section<Item>(
  out: Output,
  items: readonly Item[],
  { empty, more }: { empty: string; more: string },
  print: (shown: readonly Item[]) => void,
): void {
  out.line();
  if (items.length === 0) return out.line(paint('dim', empty));
  print(items.slice(0, MAX_ROWS));
  if (items.length > MAX_ROWS)
    out.line(paint('dim', `and ${items.length - MAX_ROWS} more: deckhand ${more}`));
}

function printHost(out: Output, { host, version, address, pin }: Status, way: 'at' | 'through'): void {
  const { used_bytes: used, total_bytes: total } = host.memory;
  out.line(
    paint('bold', host.hostname),
    ` up ${formatDuration(host.uptime_seconds)}, load ${host.load.map((load) => load.toFixed(2)).join(' ')},`,
    `memory ${formatBytes(used)} of ${formatBytes(total)}`,
  );
  out.line(paint('dim', `Deckhand ${version} ${way} ${address}${pin === undefined ? '' : `, pin ${pin}`}`));
}

function printPools(out: Output, host: Status['host'], suffix: string): void {
  const empty = host.zfs === 'absent' ? 'No ZFS on this host' : 'No pools';
  section(out, poolRows(host), { empty, more: `pools${suffix}` }, (shown) => out.table(POOL_HEADER, shown));
  if (host.zfs === 'unresponsive') out.line(paint('red', `zpool is not answering: ${host.zfs_error}`));
}

function taskRow(task: Task): Cell[] {
  const target = 'copy' in task ? ` -> ${task.host ? `${task.host}:` : ''}${task.copy}` : '';
  return [
    task.dataset + target,
    task.enabled ? task.frequency : paint('dim', 'off'),
    formatAge(task.last_snapshot_at ?? task.last_success),
    paint('red', task.last_error ?? ''),
  ];
}

/** `suffix` is the `--host` that was given, for the commands that it suggests. */
export function printStatus(out: Output, status: Status, hosts?: HostNames, suffix = ''): void {
  printHost(out, status, suffix === '' ? 'at' : 'through');
  printPools(out, status.host, suffix);
  if (status.store_error !== null) return out.line(paint('red', status.store_error));

  const hasFailed = (task: Task): number => Number(task.last_error !== null);
  const tasks = [...status.snapshot_schedules, ...status.replication_tasks].sort(
    (a, b) => hasFailed(b) - hasFailed(a),
  );
  if (status.host.zfs !== 'absent' || tasks.length > 0) {
    section(out, tasks, { empty: 'No snapshot schedules', more: `snapshots${suffix}` }, (shown) =>
      out.table(['SNAPSHOTS', 'WHEN', 'NEWEST', ''], shown.map(taskRow)),
    );
  }
  const { running, pending, finished } = status.jobs;
  const active = [...running, ...pending];
  const jobs = [...active, ...finished.slice(0, Math.max(MAX_ROWS - active.length, 0))];
  section(out, jobs, { empty: 'No jobs yet', more: `jobs${suffix}` }, (shown) => printJobs(out, shown));
  section(out, status.alerts, { empty: 'No alerts', more: `alerts${suffix}` }, (shown) =>
    printAlerts(out, shown, hosts),
  );
}
