import type { SecretBox } from '../common/secret-box.js';
import type { Alerts } from '../features/alerts/types.js';
import { Checks } from '../features/jobs/checks/checks.js';
import { CHECK_MODEL, toCheckObject } from '../features/jobs/checks/model.js';
import { CheckMonitor } from '../features/jobs/checks/monitor.js';
import type { Check } from '../features/jobs/checks/types.js';
import { HostRecords } from '../features/jobs/host-records.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { readAddress } from '../platform/process/address-file.js';
import { checkRoutes } from '../servers/api/routes/checks.js';
import type { Metric } from '../servers/metrics/exposition.js';
import { checkMetrics } from '../servers/metrics/schedule-metrics.js';
import { mountPing } from '../servers/ping/server.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

export async function startChecks(
  { store, log, machine, local, router, settings, lifecycle }: Core,
  { api, options, machines, alerts, secretBox }: ApiDeps & { alerts: Alerts; secretBox: SecretBox },
): Promise<{ metrics: () => Metric[] }> {
  const timetable = new Timetable(options);
  const records = new HostRecords<Check>(
    { table: 'checks', model: CHECK_MODEL, toObject: (check) => toCheckObject(check, machine.id, timetable) },
    store,
    machine.id,
    log,
  );
  const deps = { records, timetable, alerts, local };
  const monitor = new CheckMonitor(deps);
  const checks = new Checks({ ...deps, monitor, secretBox, machineId: machine.id });
  records.reload = () => monitor.load({ isFirst: false });

  const port = (): string =>
    /\d+$/.exec(readAddress(settings.STATE_DIR)?.urls[0] ?? '')?.[0] ?? String(settings.PORT);
  api.addRoutes(checkRoutes(checks, () => settings.PUBLIC_URL, port));
  mountPing(router, monitor);
  machines.onDelete((tx, id) => records.removeAllOf(tx, id));
  options.onChange((key) => {
    if (key === 'timezone') monitor.changeZone();
  });

  await store.onceUp(() => monitor.load({ isFirst: true }));
  if (!records.isKnown) await monitor.loadCopy();
  lifecycle.onReady(() => monitor.start());
  lifecycle.onStop(() => {
    monitor.stop();
    return records.stop();
  });
  return { metrics: () => (records.isKnown ? checkMetrics(checks.list()) : []) };
}
