import { adminKeyFile } from '../features/auth/first-admin.js';
import { behindProxies } from '../features/auth/proxies.js';
import type { Core } from './core.js';
import { CertificateWatcher } from '../platform/net/certificate.js';
import { chooseEngine } from '../platform/net/choose-engine.js';
import { startAlerts } from './alerts.js';
import { startApi } from './api.js';
import { startBackups } from './backups.js';
import { startConsole } from './console.js';
import { startCore } from './start-core.js';
import { startLocal, startStore } from './start-store.js';
import { startFleet } from './fleet.js';
import { startFleetJoin } from './fleet-join.js';
import { startHealth } from './health.js';
import { startInventory } from './inventory.js';
import { startJobs } from './jobs.js';
import { startLogins } from './logins.js';
import { startMetrics } from './metrics.js';
import { startMonitoring } from './monitoring.js';
import { startPackages } from './packages.js';
import { startRestore } from './restore.js';
import { startScheduling } from './scheduling.js';
import { startServices } from './services.js';
import { startSnapshots } from './snapshots.js';
import { startSystem } from './system.js';
import { startUplink } from './uplink.js';
import { PublishedAddress } from '../platform/process/address-file.js';
import { openPorts } from '../platform/process/open-ports.js';
import type { ServiceContext } from '../platform/process/service.js';

/** Each feature gets the core and whatever the features before it have returned. */
async function startFeatures(core: Core): Promise<void> {
  const api = await startApi(core);
  const alerts = { ...api, ...(await startAlerts(core, api)) };
  const logins = { ...alerts, ...(await startLogins(core, alerts)) };
  const jobs = { ...logins, ...(await startJobs(core, logins)) };
  const host = { ...jobs, ...(await startHealth(core, jobs)), ...startSystem(core, jobs) };
  const all = { ...host, ...(await startSnapshots(core, host)), ...(await startBackups(core, host)) };
  for (const start of [
    startScheduling,
    startRestore,
    startPackages,
    startServices,
    startInventory,
    startUplink,
    startFleet,
    startFleetJoin,
    startMonitoring,
    startMetrics,
    startConsole,
  ]) {
    await start(core, all);
  }
}

/** Builds the daemon and opens its ports. What it starts, the lifecycle stops. */
export async function startDaemon(context: ServiceContext): Promise<Core> {
  const { settings, log, lifecycle } = context;
  const local = await startLocal(context);
  const engine = await chooseEngine(settings.ENGINE);
  const certificate = await CertificateWatcher.open(settings, log);
  lifecycle.onStop(() => certificate.stop());
  local.clock.onJump(() => certificate.check());

  const core = await startCore({ ...context, ...(await startStore(context, local)) }, certificate);
  await startFeatures(core);
  await lifecycle.ready();
  await core.local.flush();

  const urls = await openPorts(context, { engine, site: behindProxies(core.router, settings), certificate });
  const address = new PublishedAddress(settings.STATE_DIR, log);
  const publishAddress = (): void => address.publish({ pid: process.pid, urls, pin: certificate.pin });
  publishAddress();
  certificate.onChange(publishAddress);
  lifecycle.onStop(() => address.withdraw());
  log.info(
    { pin: certificate.pin },
    `Deckhand ${core.version} is ready. The admin key is in ${adminKeyFile(settings.STATE_DIR)}`,
  );
  return core;
}
