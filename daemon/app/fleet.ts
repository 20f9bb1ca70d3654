import type { Core } from './core.js';
import { within } from '../common/within.js';
import { reportTwin, updateSilenceAlert } from '../features/fleet/alerts.js';
import { HostHeartbeat } from '../features/fleet/heartbeat.js';
import { Presence } from '../features/fleet/presence.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';

const STOP_TIMEOUT_MS = 500;

/** Tells the other daemons on the database that this one lives, serves their requests, and notices those that go offline. */
export function startFleet(core: Core, { machines, alerts, hosts }: ApiDeps & AlertsDeps): Promise<object> {
  const { store, settings, log, lifecycle } = core;
  machines.onUpdate((tx, machine) => updateSilenceAlert(alerts.within(tx), machine));
  const presence = new Presence(store, machines, core.machine.id, hosts.endpoint);
  const heartbeat = new HostHeartbeat(presence, settings, log, {
    onTwin: () => void reportTwin(alerts),
    onDeleted() {
      log.warn('The machine of this daemon was deleted; restarting to register it anew');
      lifecycle.restart();
    },
  });
  // The first beat invites requests, so it comes last.
  lifecycle.onReady(() => store.onceUp(() => hosts.start().then(() => heartbeat.start())));
  lifecycle.onStop(async () => {
    heartbeat.stop();
    if (!store.isUp || settings.DATABASE_URL === '') return;
    await within(STOP_TIMEOUT_MS, presence.stopTakingRequests()).catch(() => undefined);
    await hosts.stop();
  });
  return Promise.resolve({});
}
