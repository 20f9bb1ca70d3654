import { ActionRouter } from '../features/alerts/action-router.js';
import { ServerActions } from '../features/alerts/actions.js';
import { AlertLog } from '../features/alerts/alert-log.js';
import { AlertStore } from '../features/alerts/alert-store.js';
import { builtInAlerts } from '../features/alerts/built-in.js';
import { CustomAlerts } from '../features/alerts/custom.js';
import { Deadlines } from '../features/alerts/deadlines.js';
import { FleetAlerts } from '../features/alerts/fleet-alerts.js';
import { FleetWriter } from '../features/alerts/fleet-writer.js';
import { HostAlarm } from '../features/alerts/host-alarm.js';
import { CHANNEL_MODEL, Channels } from '../features/alerts/notifications/channels.js';
import { DeliveryWorker } from '../features/alerts/notifications/delivery-worker.js';
import { gatherMessage } from '../features/alerts/notifications/gather.js';
import { HostQueues } from '../features/alerts/notifications/host-queues.js';
import type { Message } from '../features/alerts/notifications/message.js';
import type { Notice } from '../features/alerts/notifications/notice.js';
import { Outbox } from '../features/alerts/notifications/outbox.js';
import { remindOfSharedAlerts } from '../features/alerts/notifications/reminders.js';
import { Routing } from '../features/alerts/notifications/routing.js';
import { OlderHosts } from '../features/alerts/older-hosts.js';
import { listenForSignals } from '../features/alerts/signals.js';
import { SILENCE_MODEL, Silences } from '../features/alerts/silences.js';
import type { Alerts } from '../features/alerts/types.js';
import { ALERT_MODEL, type StoredAlert, viewAlert } from '../features/alerts/view.js';
import { MACHINE_MODEL } from '../features/machines/machines.js';
import { BackgroundTask } from '../platform/store/background-task.js';
import { Locale } from '../servers/api/locale.js';
import { alertHistoryRoutes } from '../servers/api/routes/alert-history.js';
import { alertRoutes } from '../servers/api/routes/alerts.js';
import { notifyChannelRoutes } from '../servers/api/routes/notify-channels.js';
import { silenceRoutes } from '../servers/api/routes/silences.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

const REMINDER_CHECK_MS = 60_000;
/** Heals what no event or signal tells of, such as a queue that an older daemon discarded. */
const RELOAD_MS = 300_000;

export interface AlertsDeps {
  readonly alerts: Alerts;
}

/** Gives the function that stops it. */
function repeat(work: () => void, everyMs: number): () => void {
  const schedule = (): NodeJS.Timeout =>
    setTimeout(() => {
      timer = schedule();
      work();
    }, everyMs).unref();
  let timer = schedule();
  return () => clearTimeout(timer);
}

export async function startAlerts(
  core: Core,
  { api, options, machines, hosts, trail }: ApiDeps,
): Promise<AlertsDeps> {
  const { store, hostState, local, log, machine, events, lifecycle, settings, clock } = core;
  const alertLog = new AlertLog(log, settings);
  const deadlines = new Deadlines(clock);
  const compose = async (notices: readonly Notice[]): Promise<Message> => {
    // The translations are read from disk, which may be what is failing.
    const reader = await Locale.of(options.language, options.timezone).catch(() =>
      Locale.english(options.timezone),
    );
    return gatherMessage(notices, reader, settings.PUBLIC_URL);
  };

  const routing = new Routing(machine, local, deadlines);
  const queues = new HostQueues(routing, settings, log);
  const worker = new DeliveryWorker(queues, compose, log);
  const alarm = new HostAlarm({
    ...{ store, hostState, local, deadlines, routing, queues, worker, alertLog, log },
    machineId: machine.id,
  });
  const settle = (): Promise<void> => alarm.settle();
  const outbox = new Outbox(log);
  const fleet = new FleetAlerts(store, new FleetWriter(outbox, deadlines, alertLog), log);
  const builtIn = builtInAlerts(machine.id, alarm, fleet, log);

  const alertStore = new AlertStore(store, deadlines, settle);
  const silences = new Silences(store, deadlines, settle);
  const actions = new ServerActions(log);
  const olderHosts = new OlderHosts(store, machine.id, actions, trail);
  const actionRouter = new ActionRouter(machine.id, actions, olderHosts, async (id) => {
    const host = await hosts.directory.findOther(id);
    return host?.endpoint === 'older build' ? host : undefined;
  });
  const channels = new Channels({
    ...{ store, compose, settle },
    alerts: builtIn,
    machineName: () => routing.machineName,
    onDiscarded: () => alarm.onDiscarded(),
  });
  api.addRoutes([
    ...alertRoutes(alertStore, new CustomAlerts(store, outbox, alertLog), actionRouter),
    ...alertHistoryRoutes(alertStore),
    ...silenceRoutes(silences),
    ...notifyChannelRoutes(channels),
  ]);
  api.localizeModel(ALERT_MODEL.type, viewAlert);
  machines.onDelete((tx, id) => alertStore.deleteWithMachine(tx, id));
  machines.onDelete((tx, id) => silences.deleteWithMachine(tx, id));

  const expiry = new BackgroundTask('Expiring alerts', store, log, () =>
    alertStore.expire(() => alarm.reloadAll()),
  );
  const silenceExpiry = new BackgroundTask('Ending silences', store, log, () => silences.expire());
  const requests = new BackgroundTask('Taking alert actions', store, log, () => olderHosts.serveRequests());
  const reminders = new BackgroundTask('Reminding of alerts', store, log, () =>
    remindOfSharedAlerts(store, outbox, deadlines, routing.channels ?? []),
  );
  const remind = (): void => {
    alarm.remind();
    reminders.wake();
  };
  const reload = (): void => {
    alarm.reloadAll();
    expiry.wake();
    silenceExpiry.wake();
  };

  // Every daemon watches every ttl, so that an alert expires even if its own host is gone.
  events.listenToModel(ALERT_MODEL.type, (change) => {
    if (change.event === 'delete') return alarm.onDeleted(change.id);
    const { timestamp, last_seen, ttl } = change.object as StoredAlert;
    if (ttl !== null) expiry.wake(deadlines.secondsLeft(last_seen, timestamp + ttl));
  });
  for (const { type } of [CHANNEL_MODEL, SILENCE_MODEL, MACHINE_MODEL])
    events.listenToModel(type, () => alarm.reloadRouting());
  events.listenToModel(SILENCE_MODEL.type, () => silenceExpiry.wake());
  events.onGap(reload);
  store.onChange((isUp) => isUp && reload());
  clock.onJump(() => {
    queues.followRouting();
    reload();
    remind();
  });
  await alarm.start();

  const stopTimers = [repeat(remind, REMINDER_CHECK_MS), repeat(reload, RELOAD_MS)];
  // Not sooner, since later features define the actions.
  lifecycle.onReady(() =>
    store.onceUp(() =>
      listenForSignals(
        store.sql,
        {
          notifications: () => alarm.takeMessages(),
          actions: () => requests.wake(),
          discarded: () => alarm.onDiscarded(),
          retry: (id) => worker.retryNow(id),
        },
        () => {
          reload();
          requests.wake();
        },
      ),
    ),
  );
  lifecycle.onStop(async () => {
    for (const stop of stopTimers) stop();
    for (const task of [expiry, silenceExpiry, requests, reminders]) task.stop();
    await alarm.briefly(fleet.settle());
    await alarm.stop();
    await alertLog.close();
  });

  return {
    alerts: {
      ...builtIn,
      defineAction: (name, action) => actions.define(name, action),
      countBySeverity: () => alertStore.countBySeverity(machine.id),
    },
  };
}
