import type { Severity } from '../../features/alerts/types.js';
import type { Delays } from './event-loop.js';
import { type Metric, metric } from './exposition.js';

export interface DaemonFigures {
  readonly version: string;
  readonly isDatabaseUp: boolean;
  /** Unknown while the database is down. */
  readonly alerts: Readonly<Record<Severity, number>> | undefined;
  readonly sockets: number;
  readonly subscribers: number;
  readonly journalSeq: number;
  readonly certificateExpiresAt: Date;
  readonly delays: Delays;
}

export function daemonMetrics(figures: DaemonFigures): Metric[] {
  const { delays } = figures;
  const { user, system } = process.cpuUsage();
  const single = (name: string, help: string, value: number | boolean): Metric =>
    metric(name, help, [[value]]);
  return [
    metric('build_info', 'Always 1.', [[1, { version: figures.version, node: process.versions.node }]]),
    single('database_up', 'Whether the database answers.', figures.isDatabaseUp),
    metric(
      'alerts',
      'Current alerts about this host or about no host.',
      Object.entries(figures.alerts ?? {}).map(([severity, count]) => [count, { severity }]),
    ),
    single('sockets', 'Open SysAdm WebSockets.', figures.sockets),
    single(
      'subscribers',
      'Sockets that follow events, those of the event bus included.',
      figures.subscribers,
    ),
    single('events_total', 'The seq of the newest event in the journal.', figures.journalSeq),
    single(
      'certificate_expiry_timestamp_seconds',
      'When the TLS certificate expires.',
      figures.certificateExpiresAt.getTime() / 1000,
    ),
    single('event_loop_delay_median_seconds', 'How late a timer fires, at the median.', delays.median),
    single('event_loop_delay_p99_seconds', 'How late a timer fires, at the 99th percentile.', delays.p99),
    single('event_loop_delay_max_seconds', 'How late a timer fires, at worst.', delays.max),
    single(
      'process_cpu_seconds_total',
      'CPU time of the daemon, without its children.',
      (user + system) / 1e6,
    ),
    single('process_resident_memory_bytes', 'Resident memory of the daemon.', process.memoryUsage.rss()),
    single('process_start_time_seconds', 'When the daemon started.', performance.timeOrigin / 1000),
  ];
}
