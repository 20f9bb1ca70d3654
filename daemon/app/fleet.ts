import type { Core } from './core.js';
import { reportTwin, updateSilenceAlert } from '../features/fleet/alerts.js';
import { HostHeartbeat } from '../features/fleet/heartbeat.js';
import { Presence } from '../features/fleet/presence.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';

/** Tells the other daemons on the database that this one lives, and notices those that go offline. */
export function startFleet(core: Core, { machines, alerts }: ApiDeps & AlertsDeps): Promise<object> {
  const { store, settings, log, lifecycle } = core;
  machines.onUpdate((tx, machine) => updateSilenceAlert(alerts.within(tx), machine));
  const heartbeat = new HostHeartbeat(new Presence(store, machines, core.machine.id), settings, log, {
    onTwin: () => void reportTwin(alerts),
    onDeleted() {
      log.warn('The machine of this daemon was deleted; restarting to register it anew');
      lifecycle.restart();
    },
  });
  lifecycle.onReady(() => store.onceUp(() => heartbeat.start()));
  lifecycle.onStop(() => heartbeat.stop());
  return Promise.resolve({});
}
