import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { errorMessage, Refusal } from '../common/errors.js';
import { phrase } from '../common/phrase.js';
import type { Core } from './core.js';
import { apt } from '../platform/host/packages/apt.js';
import { pkg } from '../platform/host/packages/pkg.js';
import type { PackageManager } from '../platform/host/packages/types.js';
import { findProgram } from '../platform/host/programs.js';
import { stateEvent } from '../features/health/state-changes.js';
import { JobHistory } from '../features/jobs/history.js';
import { BootEnvironments } from '../features/packages/boot-environments.js';
import { Guests } from '../features/packages/guests.js';
import { Packages } from '../features/packages/packages.js';
import { RemovalGuard } from '../features/packages/removal-guard.js';
import { forgetUpdateAlerts } from '../features/packages/update-alerts.js';
import type { UpdateSummary } from '../features/packages/update-check.js';
import { UpdateLogs } from '../features/packages/update-logs.js';
import type { UpdateServices } from '../features/packages/update-services.js';
import { UpdateSettings } from '../features/packages/update-settings.js';
import { UpdateWatch } from '../features/packages/update-watch.js';
import { Updates } from '../features/packages/updates.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { bootEnvironmentRoutes } from '../servers/api/routes/boot-environments.js';
import { updateRoutes } from '../servers/api/routes/updates.js';
import { beadmClass } from '../servers/sysadm/classes/beadm.js';
import { iohyveClass } from '../servers/sysadm/classes/iohyve.js';
import { pkgClass } from '../servers/sysadm/classes/pkg.js';
import { updateClass } from '../servers/sysadm/classes/update.js';
import { systemStateTopic } from '../servers/sysadm/topics/system-state.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { HealthDeps } from './health.js';
import type { JobsDeps } from './jobs.js';
import type { SystemDeps } from './system.js';

const PROBE_WAIT_MS = 1000;

type Earlier = ApiDeps & AlertsDeps & JobsDeps & HealthDeps & SystemDeps;

export async function startPackages(core: Core, deps: Earlier): Promise<object> {
  const { settings, sysadm, lifecycle } = core;
  sysadm.addClass(iohyveClass(new Guests(deps.dispatcher)));
  serveBootEnvironments(core, deps);

  const choice = settings.PACKAGE_MANAGER;
  const manager = choice === 'pkg' || (choice === 'auto' && process.platform === 'freebsd') ? pkg() : apt();
  const services = choice === 'off' ? undefined : await servePackages(core, deps, manager);
  if (services === undefined) lifecycle.onReady(() => void forgetUpdateAlerts(deps.alerts));
  deps.api.addRoutes(
    updateRoutes(() => {
      if (services !== undefined && findProgram(manager.program) !== undefined) return services;
      throw new Refusal(
        'notImplemented',
        phrase`This host's updates are not managed: it has neither apt nor pkg, or PACKAGE_MANAGER is off`,
      );
    }),
  );
  return {};
}

function serveBootEnvironments({ sysadm, lifecycle, log }: Core, { api }: Earlier): void {
  const environments = new BootEnvironments();
  sysadm.addClass(beadmClass(environments));
  api.addRoutes(bootEnvironmentRoutes(environments));
  const probing = environments.probe().catch((error: unknown) => log.warn(errorMessage(error)));
  // On a suspended pool bectl hangs.
  lifecycle.onReady(() => Promise.race([probing, delay(PROBE_WAIT_MS, undefined, { ref: false })]));
}

async function servePackages(core: Core, deps: Earlier, manager: PackageManager): Promise<UpdateServices> {
  const { sysadm, store, hostState, batcher, lifecycle, log } = core;
  const { dispatcher, alerts, options, system } = deps;
  const guard = new RemovalGuard(manager, dispatcher, core.settings);
  const logs = new UpdateLogs(new JobHistory(store), core.machine.id, join(core.settings.STATE_DIR, 'jobs'));
  const settings = new UpdateSettings({ store, hostState, timetable: new Timetable(options) });
  const updates = new Updates(manager, { dispatcher, hostState, guard, alerts, logs, settings });
  const announce = async (summary: UpdateSummary): Promise<void> => {
    const state = system.current();
    if (state)
      await batcher.announce([{ topic: 'system-state', data: { ...stateEvent(state), updates: summary } }]);
  };
  const watch = new UpdateWatch({ updates, settings, alerts, log, announce });
  const packages = new Packages(manager, dispatcher, guard, async (tx) => {
    await updates.forgetCheck(tx);
    tx.afterCommit(() => void watch.catchUp());
  });

  const services = { updates, logs, settings, watch };
  sysadm.addClass(updateClass(services, deps.power));
  sysadm.addClass(pkgClass(packages));
  if (findProgram(manager.program) !== undefined)
    sysadm.describeTopic(
      'system-state',
      systemStateTopic(system, () => watch.summary),
    );
  await store.onceUp(() => settings.load());
  options.onChange((key) => void (key === 'timezone' && settings.reschedule()));
  lifecycle.onReady(() => void store.whenUp().then(() => watch.start()));
  lifecycle.onStop(() => watch.stop());
  return services;
}
