import { DatabaseAlert } from '../features/monitoring/database-alert.js';
import { Heartbeat } from '../features/monitoring/heartbeat.js';
import { isUnknownMachine } from '../features/fleet/own-machine.js';
import type { AlertsDeps } from './alerts.js';
import type { Core } from './core.js';
import type { HealthDeps } from './health.js';

/** So many polls may pass without a reading, beside the time that `zpool` is given. */
const MISSED_POLLS = 3;

/** Tells of the daemon's own failures: its database by an alert, and its death by a heartbeat that stops. */
export function startMonitoring(core: Core, { alerts, system }: AlertsDeps & HealthDeps): Promise<object> {
  const { settings, log, lifecycle } = core;
  const stateDir = settings.DATABASE_URL === '' ? settings.STATE_DIR : undefined;
  const databaseAlert = new DatabaseAlert(core.database, alerts, { stateDir });
  lifecycle.onReady(() => databaseAlert.start());
  lifecycle.onStop(() => databaseAlert.stop());

  let readAt: number | undefined;
  const whyNotWatching = (): string | undefined => {
    if (isUnknownMachine(core.machine)) return 'without its database, this daemon knows no channel';
    const patienceMs = (MISSED_POLLS * settings.STATE_POLL_SECONDS + settings.ZPOOL_TIMEOUT_SECONDS) * 1000;
    return performance.now() - (readAt ?? -Infinity) > patienceMs ? 'the host is not being read' : undefined;
  };
  const heartbeat = new Heartbeat({ settings, alerts, log, whyNotWatching });
  system.onReading(() => {
    const isFirst = readAt === undefined;
    readAt = performance.now();
    if (isFirst) heartbeat.start();
  });
  lifecycle.onReload(() => heartbeat.start());
  lifecycle.onStop(() => heartbeat.stop());
  return Promise.resolve({});
}
