import { CertificateWatcher } from '../../platform/net/certificate.js';
import { chooseEngine } from '../../platform/net/choose-engine.js';
import { openPorts } from '../../platform/process/open-ports.js';
import type { ServiceContext } from '../../platform/process/service.js';
import { lockStateDir } from '../../platform/process/state-dir.js';
import { AllowedKeys } from './allowed-keys.js';
import { keyFolderOf } from './key-folder.js';
import { Relay } from './relay.js';

/** Builds the bridge and opens its port. What it starts, the lifecycle stops. */
export async function startBridge(context: ServiceContext): Promise<void> {
  const { settings, log, lifecycle } = context;
  const lock = await lockStateDir(settings.STATE_DIR);
  lifecycle.onStop(() => lock.release());
  const engine = await chooseEngine(settings.ENGINE);
  const certificate = await CertificateWatcher.open(settings, log);
  lifecycle.onStop(() => certificate.stop());

  const keys = new AllowedKeys(keyFolderOf(settings.STATE_DIR), log);
  await keys.start();
  lifecycle.onReload(() => keys.reread());
  lifecycle.onStop(() => keys.stop());
  const relay = new Relay(settings, keys, log);
  lifecycle.onStop(() => relay.stop());

  // A config file or variables shared with a daemon may set these two, which mean nothing here.
  const ports = { ...settings, PORT_REST: 'off', BRIDGE_CONNECTIONS_ONLY: false } as const;
  const urls = await openPorts({ ...context, settings: ports }, { engine, site: relay, certificate });
  const fields = { urls: urls.map((url) => url.replace('https', 'wss')), engine: engine.name };
  log.info({ ...fields, pin: certificate.pin, keys: keys.all().length }, 'The bridge is ready');
}
