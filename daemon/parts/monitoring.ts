import type { Core } from '../core.js';
import { daemonMetrics } from '../monitoring/daemon-metrics.js';
import { DatabaseCheck, unlessLate } from '../monitoring/database-check.js';
import { mountMonitoring } from '../monitoring/door.js';
import { EventLoopDelay } from '../monitoring/event-loop.js';
import type { Metric } from '../monitoring/exposition.js';
import { hostMetrics } from '../monitoring/host-metrics.js';
import { watchJobs } from '../monitoring/job-metrics.js';
import { preserverMetrics } from '../monitoring/preserver-metrics.js';
import type { AlertsPart } from './alerts.js';
import type { HostPart } from './host.js';
import type { JobsPart } from './jobs.js';
import type { PreserverPart } from './preserver.js';

/** A scrape runs no program: it reports what the other parts know already. */
export function startMonitoring(
  { store, events, sysadm, certificate, version, router, auth }: Core,
  { alerts, dispatcher, system, preserver }: AlertsPart & JobsPart & HostPart & PreserverPart,
): Promise<object> {
  const database = new DatabaseCheck(store);
  const eventLoop = new EventLoopDelay();
  const jobMetrics = watchJobs(dispatcher, events);

  const collect = async (): Promise<Metric[]> => {
    const [isDatabaseUp, delays] = await Promise.all([database.isUp(), eventLoop.read()]);
    const alertCounts = isDatabaseUp ? await unlessLate(alerts.countBySeverity()) : undefined;
    const [state, now] = [system.current(), Date.now() / 1000];
    return [
      ...(state ? hostMetrics(state) : []),
      ...preserverMetrics(preserver.tasks.all(), now),
      ...jobMetrics(now),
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
  mountMonitoring(router, { auth, database, collect });
  return Promise.resolve({});
}
