import { join } from 'node:path';
import type { Alerts } from '../alerts/types.js';
import { taskRoutes } from '../api/routes/preserver-tasks.js';
import { snapshotRoutes } from '../api/routes/snapshots.js';
import type { Core } from '../core.js';
import type { Dispatcher } from '../dispatcher/types.js';
import type { SystemStateSource } from '../health/types.js';
import { SshIdentity } from '../host/ssh/identity.js';
import { defineAlertActions } from '../preserver/news/actions.js';
import { Newsroom } from '../preserver/news/newsroom.js';
import { Watchdog } from '../preserver/news/watchdog.js';
import type { Preserver } from '../preserver/preserver.js';
import { Replications } from '../preserver/replication/replications.js';
import { Transfers } from '../preserver/replication/transfers.js';
import { scrubWorker } from '../preserver/scrub.js';
import { PreserverSettings } from '../preserver/settings.js';
import { ManualSnapshots } from '../preserver/snapshots/by-hand.js';
import { snapshotWorker } from '../preserver/snapshots/worker.js';
import { TaskEditor } from '../preserver/tasks/editor.js';
import { deleteTasksOfMachine, TaskRegistry } from '../preserver/tasks/registry.js';
import { Scheduler, type Workers } from '../preserver/tasks/scheduler.js';
import { Schedules } from '../preserver/tasks/schedules.js';
import { Timetable } from '../preserver/tasks/timetable.js';
import { lifePreserverClass } from '../sysadm/classes/lifepreserver.js';
import type { ApiPart } from './api.js';

interface EarlierParts extends ApiPart {
  readonly alerts: Alerts;
  readonly dispatcher: Dispatcher;
  readonly system: SystemStateSource;
}

export interface PreserverPart {
  readonly preserver: Preserver;
}

export async function startPreserver(core: Core, parts: EarlierParts): Promise<PreserverPart> {
  const { store, log, lifecycle } = core;
  const { api, options, machines, alerts, dispatcher, system } = parts;
  const registry = new TaskRegistry(store, core.machine.id, log);
  const settings = new PreserverSettings(store, core.hostState);
  const timetable = new Timetable(options);
  await Promise.all([registry.load(), settings.load()]);
  for (const { kind, definition } of registry.all()) await timetable.learn(definition.frequency, kind);

  const folders = {
    orders: join(core.settings.STATE_DIR, 'replication'),
    ssh: join(core.settings.STATE_DIR, 'ssh'),
  };
  const news = new Newsroom({ announcer: core.announcer, events: core.events, alerts, log }, settings);
  const transfers = new Transfers(dispatcher, folders, settings, timetable, news);
  const workers: Workers = {
    snapshot: snapshotWorker(settings, timetable),
    scrub: scrubWorker(system),
    replication: (task, run) => transfers.run(task, run),
  };
  const scheduler = new Scheduler(
    registry,
    timetable,
    workers,
    news,
    () => core.settings.PRESERVER_RETRY_SECONDS,
  );
  const editor = new TaskEditor(registry, timetable, scheduler, news);
  const identity = new SshIdentity(folders.ssh);
  const preserver: Preserver = {
    tasks: registry,
    scheduler,
    transfers,
    settings,
    schedules: new Schedules(registry, editor, timetable, settings),
    replications: new Replications(registry, editor, scheduler, timetable, transfers, identity, news),
    snapshots: new ManualSnapshots(registry, scheduler, settings, news),
  };

  core.sysadm.addClass(lifePreserverClass(preserver));
  api.addRoutes([...taskRoutes(preserver), ...snapshotRoutes(preserver)]);
  defineAlertActions(alerts, preserver);
  machines.onDelete(deleteTasksOfMachine);
  options.onChange((key) => {
    if (key === 'timezone') void scheduler.reschedule();
  });

  const watchdog = new Watchdog(registry, timetable, settings, alerts, news);
  system.onReading(({ pools }) => void watchdog.checkSpace(pools));
  // A timer of its own, since a hung pool is just when schedules go quiet.
  let watch: NodeJS.Timeout | undefined;
  lifecycle.onReady(() => {
    scheduler.start();
    watch = setInterval(() => void watchdog.checkSchedules(), core.settings.STATE_POLL_SECONDS * 1000);
  });
  lifecycle.onStop(() => {
    scheduler.stop();
    clearInterval(watch);
  });
  return { preserver };
}
