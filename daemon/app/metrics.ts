import type { Core } from './core.js';
import { backupMetrics } from '../servers/metrics/backup-metrics.js';
import { daemonMetrics } from '../servers/metrics/daemon-metrics.js';
import { DatabaseCheck, unlessLate } from '../servers/metrics/database-check.js';
import { diskMetrics } from '../servers/metrics/disk-metrics.js';
import { mountMetrics } from '../servers/metrics/server.js';
import { EventLoopDelay } from '../servers/metrics/event-loop.js';
import type { Metric } from '../servers/metrics/exposition.js';
import { hostMetrics } from '../servers/metrics/host-metrics.js';
import { watchJobs } from '../servers/metrics/job-metrics.js';
import { preserverMetrics } from '../servers/metrics/preserver-metrics.js';
import type { AlertsDeps } from './alerts.js';
import type { BackupsDeps } from './backups.js';
import type { HealthDeps } from './health.js';
import type { JobsDeps } from './jobs.js';
import type { SnapshotsDeps } from './snapshots.js';

/** A scrape runs no program: it reports what the other features know already. */
export function startMetrics(
  { database: db, local, events, sysadm, certificate, version, router, auth }: Core,
  {
    alerts,
    dispatcher,
    system,
    preserver,
    backups,
    scheduleAndCheckMetrics,
    disks,
  }: AlertsDeps & BackupsDeps & JobsDeps & HealthDeps & SnapshotsDeps,
): Promise<object> {
  const database = new DatabaseCheck(db, local);
  const eventLoop = new EventLoopDelay();
  const jobMetrics = watchJobs(dispatcher, events);

  const collect = async (): Promise<Metric[]> => {
    const [isDatabaseUp, delays] = await Promise.all([database.isUp(), eventLoop.read()]);
    const alertCounts = isDatabaseUp ? await unlessLate(alerts.countBySeverity()) : undefined;
    const [state, now] = [system.current(), Date.now() / 1000];
    return [
      ...(state ? hostMetrics(state) : []),
      ...diskMetrics(disks.known()),
      ...preserverMetrics(preserver.tasks.all(), now),
      ...jobMetrics(now),
      ...scheduleAndCheckMetrics(),
      ...backupMetrics(backups.status, now),
      ...daemonMetrics({
        version,
        isDatabaseUp,
        alerts: alertCounts,
        sockets: sysadm.socketCount,
        subscribers: events.subscriberCount,
        journalSeq: events.head,
        certificateExpiresAt: certificate.expiresAt,
        delays,
      }),
    ];
  };
  mountMetrics(router, { auth, database, collect });
  return Promise.resolve({});
}
