import type { Job } from '../features/jobs/types.js';
import { Power } from '../features/system/power.js';
import { Sysctls } from '../features/system/sysctls.js';
import { hardwareRoutes, powerRoutes, sysctlRoutes } from '../servers/api/routes/system.js';
import { networkClass } from '../servers/sysadm/classes/network.js';
import { systemControlActions } from '../servers/sysadm/classes/system-controls.js';
import { systemManagerClass } from '../servers/sysadm/classes/systemmanager.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';
import type { JobsDeps } from './jobs.js';

export interface SystemDeps {
  readonly power: Power;
}

/** Replications and restores of datasets run as jobs of these kinds. */
function describeTransfer({ kind, metadata }: Job): string | undefined {
  if (kind === 'replication') return String(metadata.dataset);
  return kind === 'restore-dataset' ? `${String(metadata.copy)} -> ${String(metadata.to)}` : undefined;
}

/** Power, sysctls, devices and network interfaces. */
export function startSystem(
  { settings, sysadm, lifecycle, log }: Core,
  { api, alerts, dispatcher }: ApiDeps & AlertsDeps & JobsDeps,
): SystemDeps {
  const power = new Power({ settings, dispatcher, alerts, log, describeTransfer });
  const sysctls = new Sysctls(settings);
  lifecycle.onStop(() => power.stop());
  sysadm.addClass(systemManagerClass(log, systemControlActions(power, sysctls)));
  sysadm.addClass(networkClass());
  api.addRoutes([...powerRoutes(power), ...sysctlRoutes(sysctls), ...hardwareRoutes()]);
  return { power };
}
