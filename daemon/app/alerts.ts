import { ActionRouter } from '../features/alerts/action-router.js';
import { ServerActions } from '../features/alerts/actions.js';
import { AlertLog } from '../features/alerts/alert-log.js';
import { ChangeWriter } from '../features/alerts/apply.js';
import { AlertStore } from '../features/alerts/alert-store.js';
import { BuiltInAlerts } from '../features/alerts/built-in.js';
import { BackgroundTask } from '../platform/store/background-task.js';
import { CustomAlerts } from '../features/alerts/custom.js';
import { nowInSeconds } from '../features/alerts/rows.js';
import { listenForSignals } from '../features/alerts/signals.js';
import type { Alerts } from '../features/alerts/types.js';
import { ALERT_MODEL, type StoredAlert, viewAlert } from '../features/alerts/view.js';
import { Locale } from '../servers/api/locale.js';
import { alertRoutes } from '../servers/api/routes/alerts.js';
import { notifyChannelRoutes } from '../servers/api/routes/notify-channels.js';
import type { Core } from './core.js';
import { Channels } from '../features/alerts/notifications/channels.js';
import { DeliveryWorker } from '../features/alerts/notifications/delivery-worker.js';
import { Outbox } from '../features/alerts/notifications/outbox.js';
import { DeliveryQueue } from '../features/alerts/notifications/queue.js';
import type { ApiDeps } from './api.js';

export interface AlertsDeps {
  readonly alerts: Alerts;
}

export async function startAlerts(core: Core, { api, options, machines }: ApiDeps): Promise<AlertsDeps> {
  const { store, log, machine, events, lifecycle } = core;
  const alertLog = new AlertLog(log, core.settings);
  const outbox = new Outbox(log);
  const alertStore = new AlertStore(store);
  const builtIn = new BuiltInAlerts(store, machine.id, new ChangeWriter(outbox, alertLog), alertLog, log);
  const actions = new ServerActions(log);
  const actionRouter = new ActionRouter(store, machine.id, actions);
  const reader = (): Promise<Locale> => Locale.of(options.language, options.timezone);
  const queue = new DeliveryQueue(store, machine.id, builtIn);
  const deliveryWorker = new DeliveryWorker(store, queue, reader, log);
  const expiry = new BackgroundTask('Expiring alerts', store, log, () => alertStore.expire());
  const requests = new BackgroundTask('Taking alert actions', store, log, () => actionRouter.serveRequests());
  await Promise.all([builtIn.load(), queue.releaseOwnClaims()]);

  api.addRoutes(alertRoutes(alertStore, new CustomAlerts(store, outbox, alertLog), actionRouter));
  api.addRoutes(notifyChannelRoutes(new Channels(store, builtIn, machine, reader)));
  api.localizeModel(ALERT_MODEL.type, viewAlert);
  machines.onDelete((tx, id) => alertStore.deleteWithMachine(tx, id));

  // Every daemon watches every ttl, so that an alert expires even if its own host is gone.
  events.listenToModel(ALERT_MODEL.type, (change) => {
    if (change.event !== 'object') return;
    const { timestamp, ttl } = change.object as StoredAlert;
    if (ttl !== null) expiry.wake(timestamp + ttl - nowInSeconds());
  });
  // Not sooner, since later deps define the actions.
  lifecycle.onReady(async () => {
    expiry.wake();
    await listenForSignals(store.sql, {
      notifications: () => deliveryWorker.wake(),
      actions: () => requests.wake(),
    });
  });
  lifecycle.onStop(async () => {
    expiry.stop();
    requests.stop();
    await builtIn.settle();
    await deliveryWorker.stop();
    await alertLog.close();
  });

  return {
    alerts: {
      raise: (alert) => builtIn.raise(alert),
      clear: (key, scope) => builtIn.clear(key, scope),
      forget: (key, scope) => builtIn.forget(key, scope),
      reconcile: (family, current, scope) => builtIn.reconcile(family, current, scope),
      within: (tx) => builtIn.within(tx),
      defineAction: (name, action) => actions.define(name, action),
      countBySeverity: () => alertStore.countBySeverity(machine.id),
    },
  };
}
