import { rmSync } from 'node:fs';
import { adminKeyFile } from './auth/first-admin.js';
import type { Core } from './core.js';
import { CertificateKeeper } from './net/certificate.js';
import { chooseEngine } from './net/choose-engine.js';
import { startAlerts } from './parts/alerts.js';
import { startApi } from './parts/api.js';
import { startConsole } from './parts/console.js';
import { startCore } from './parts/core.js';
import { startFleet } from './parts/fleet.js';
import { startHost } from './parts/host.js';
import { startInventory } from './parts/inventory.js';
import { startJobs } from './parts/jobs.js';
import { startLogins } from './parts/logins.js';
import { startMonitoring } from './parts/monitoring.js';
import { startPackages } from './parts/packages.js';
import { startPreserver } from './parts/preserver.js';
import { startUplink } from './parts/uplink.js';
import { addressFile, writeAddress } from './process/address-file.js';
import { openPorts } from './process/open-ports.js';
import type { ServiceContext } from './process/service.js';
import { lockStateDir } from './process/state-dir.js';
import { refuseHalfRestored } from './store/backup/marker.js';

/** Each part gets the core and whatever the parts before it have returned. */
async function startParts(core: Core): Promise<void> {
  const api = await startApi(core);
  const alerts = { ...api, ...(await startAlerts(core, api)) };
  const logins = { ...alerts, ...(await startLogins(core, alerts)) };
  const jobs = { ...logins, ...(await startJobs(core, logins)) };
  const host = { ...jobs, ...(await startHost(core, jobs)) };
  const all = { ...host, ...(await startPreserver(core, host)) };
  for (const start of [
    startPackages,
    startInventory,
    startUplink,
    startFleet,
    startMonitoring,
    startConsole,
  ]) {
    await start(core, all);
  }
}

/** Builds the daemon and opens its ports. What it starts, the lifecycle stops. */
export async function startDaemon(context: ServiceContext): Promise<Core> {
  const { settings, log, lifecycle } = context;
  const lock = await lockStateDir(settings.STATE_DIR);
  lifecycle.onStop(() => lock.release());
  refuseHalfRestored(settings.STATE_DIR);
  const engine = await chooseEngine(settings.ENGINE);
  const certificate = await CertificateKeeper.open(settings, log);
  lifecycle.onStop(() => certificate.stop());

  const core = await startCore(context, certificate);
  await startParts(core);
  await lifecycle.ready();

  const urls = await openPorts(context, { engine, site: core.router, certificate });
  const publishAddress = (): void =>
    writeAddress(settings.STATE_DIR, { pid: process.pid, urls, pin: certificate.pin });
  publishAddress();
  certificate.onChange(publishAddress);
  lifecycle.onStop(() => rmSync(addressFile(settings.STATE_DIR), { force: true }));
  log.info(
    { pin: certificate.pin },
    `Deckhand ${core.version} is ready. The admin key is in ${adminKeyFile(settings.STATE_DIR)}`,
  );
  return core;
}
