import { ActionRouter } from '../alerts/action-router.js';
import { ServerActions } from '../alerts/actions.js';
import { AlertLog } from '../alerts/alert-log.js';
import { ChangeWriter } from '../alerts/apply.js';
import { AlertBoard } from '../alerts/board.js';
import { BuiltInAlerts } from '../alerts/built-in.js';
import { Chore } from '../alerts/chore.js';
import { CustomAlerts } from '../alerts/custom.js';
import { nowInSeconds } from '../alerts/rows.js';
import { listenForSignals } from '../alerts/signals.js';
import type { Alerts } from '../alerts/types.js';
import { ALERT_MODEL, type StoredAlert, viewAlert } from '../alerts/view.js';
import { Locale } from '../api/locale.js';
import { alertRoutes } from '../api/routes/alerts.js';
import { notifyChannelRoutes } from '../api/routes/notify-channels.js';
import type { Core } from '../core.js';
import { Channels } from '../notifications/channels.js';
import { Courier } from '../notifications/courier.js';
import { Outbox } from '../notifications/outbox.js';
import { DeliveryQueue } from '../notifications/queue.js';
import type { ApiPart } from './api.js';

export interface AlertsPart {
  readonly alerts: Alerts;
}

export async function startAlerts(core: Core, { api, options, machines }: ApiPart): Promise<AlertsPart> {
  const { store, log, machine, events, lifecycle } = core;
  const alertLog = new AlertLog(log, core.settings);
  const outbox = new Outbox(log);
  const board = new AlertBoard(store);
  const builtIn = new BuiltInAlerts(store, machine.id, new ChangeWriter(outbox, alertLog), alertLog, log);
  const actions = new ServerActions(log);
  const actionRouter = new ActionRouter(store, machine.id, actions);
  const reader = (): Promise<Locale> => Locale.of(options.language, options.timezone);
  const queue = new DeliveryQueue(store, machine.id, builtIn);
  const courier = new Courier(store, queue, reader, log);
  const expiry = new Chore('Expiring alerts', store, log, () => board.expire());
  const requests = new Chore('Taking alert actions', store, log, () => actionRouter.serveRequests());
  await Promise.all([builtIn.load(), queue.releaseOwnClaims()]);

  api.addRoutes(alertRoutes(board, new CustomAlerts(store, outbox, alertLog), actionRouter));
  api.addRoutes(notifyChannelRoutes(new Channels(store, builtIn, machine, reader)));
  api.localiseModel(ALERT_MODEL.type, viewAlert);
  machines.onDelete((tx, id) => board.deleteWithMachine(tx, id));

  // Every daemon watches every ttl, so that an alert expires even if its own host is gone.
  events.listenToModel(ALERT_MODEL.type, (change) => {
    if (change.event !== 'object') return;
    const { timestamp, ttl } = change.object as StoredAlert;
    if (ttl !== null) expiry.wake(timestamp + ttl - nowInSeconds());
  });
  // Not sooner, since later parts define the actions.
  lifecycle.onReady(async () => {
    expiry.wake();
    await listenForSignals(store.sql, {
      notifications: () => courier.wake(),
      actions: () => requests.wake(),
    });
  });
  lifecycle.onStop(async () => {
    expiry.stop();
    requests.stop();
    await builtIn.settle();
    await courier.stop();
    await alertLog.close();
  });

  return {
    alerts: {
      raise: (alert) => builtIn.raise(alert),
      clear: (key, scope) => builtIn.clear(key, scope),
      reconcile: (family, current, scope) => builtIn.reconcile(family, current, scope),
      within: (tx) => builtIn.within(tx),
      defineAction: (name, action) => actions.define(name, action),
      countBySeverity: () => board.countBySeverity(machine.id),
    },
  };
}
