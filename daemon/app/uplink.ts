import { join } from 'node:path';
import type { Alerts } from '../features/alerts/types.js';
import type { KeyDirectory } from '../features/auth/ssl/directory.js';
import { UplinkRecords } from '../servers/uplink/records.js';
import type { ServeStream } from '../servers/uplink/tunnel-server.js';
import { Uplinks } from '../servers/uplink/uplinks.js';
import type { Core } from './core.js';
import type { StreamServer } from '../platform/net/node/serve.js';
import { uplinkClass } from '../servers/uplink/sysadm-class.js';

export function startUplink(core: Core, deps: { alerts: Alerts; keys: KeyDirectory }): Promise<object> {
  const { settings, log, lifecycle, sysadm } = core;
  let streamServer: Promise<StreamServer> | undefined;
  const serveStream: ServeStream = async (stream, peer) => {
    streamServer ??= import('../platform/net/node/serve.js').then((node) =>
      node.createStreamServer(core.router, log),
    );
    const server = await streamServer;
    if (!stream.destroyed) server.accept(stream, peer);
  };

  const uplinks = new Uplinks({
    settings,
    log,
    alerts: deps.alerts,
    keys: deps.keys,
    records: new UplinkRecords(core.store, core.machine.id),
    identityFile: join(settings.STATE_DIR, 'uplink.key'),
    serveStream,
    acceptOriginalClient: settings.BRIDGE_STOCK_CLIENTS
      ? (socket) => sysadm.accept(socket, 'sysadm-client')
      : undefined,
  });
  sysadm.addClass(uplinkClass(uplinks));
  // Not before every route is there, since a client may be waiting at the bridge.
  lifecycle.onReady(() => core.store.onceUp(() => uplinks.start()));
  lifecycle.onStop(async () => {
    await (await streamServer)?.close();
    uplinks.stop();
  });
  return Promise.resolve({});
}
