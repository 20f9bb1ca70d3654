import type { Alerts } from '../features/alerts/types.js';
import { taskRoutes } from '../servers/api/routes/preserver-tasks.js';
import { protectRoutes } from '../servers/api/routes/protect.js';
import { snapshotAdoptionRoutes } from '../servers/api/routes/snapshot-adoption.js';
import { replicationRoutes } from '../servers/api/routes/replication.js';
import { snapshotRoutes } from '../servers/api/routes/snapshots.js';
import type { Core } from './core.js';
import type { Dispatcher } from '../features/jobs/types.js';
import type { SystemStateSource } from '../features/health/types.js';
import { defineAlertActions } from '../features/replication/alert-actions.js';
import { TaskReporter } from '../features/snapshots/reporting/task-reporter.js';
import { Watchdog } from '../features/snapshots/reporting/watchdog.js';
import type { Preserver } from '../features/replication/preserver.js';
import { scrubWorker } from '../features/snapshots/scrub.js';
import { PreserverSettings } from '../features/snapshots/settings.js';
import { ManualSnapshots } from '../features/snapshots/manual.js';
import { SnapshotCommands } from '../features/snapshots/commands.js';
import { snapshotWorker } from '../features/snapshots/worker.js';
import { TaskEditor } from '../features/snapshots/tasks/editor.js';
import { deleteTasksOfMachine, TaskRegistry } from '../features/snapshots/tasks/registry.js';
import { TaskScheduler, type Workers } from '../features/snapshots/tasks/scheduler.js';
import { Schedules } from '../features/snapshots/tasks/schedules.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { lifePreserverClass } from '../servers/sysadm/classes/lifepreserver.js';
import type { ApiDeps } from './api.js';
import { startReplication } from './replication.js';

interface Deps extends ApiDeps {
  readonly alerts: Alerts;
  readonly dispatcher: Dispatcher;
  readonly system: SystemStateSource;
}

export interface SnapshotsDeps {
  readonly preserver: Preserver;
}

export async function startSnapshots(core: Core, deps: Deps): Promise<SnapshotsDeps> {
  const { store, log, lifecycle } = core;
  const { api, options, machines, alerts, dispatcher, system } = deps;
  const registry = new TaskRegistry(store, core.machine.id, log, core.local);
  const settings = new PreserverSettings(store, core.hostState);
  const timetable = new Timetable(options);
  await settings.load();
  await registry.load(async ({ kind, definition }) => {
    await timetable.learn(definition.frequency, { allowsSync: kind === 'replication' });
    if (kind === 'replication') await timetable.learn(definition.verify_frequency ?? 'manual');
  });

  const reporter = new TaskReporter({ batcher: core.batcher, events: core.events, alerts, log }, settings);
  const workers: Workers = {
    snapshot: snapshotWorker(settings, timetable, new SnapshotCommands(dispatcher, store)),
    scrub: scrubWorker(system),
    replication: (task, run) => replication.transfers.run(task, run),
  };
  const scheduler = new TaskScheduler({
    registry,
    timetable,
    workers,
    reporter,
    firstRetrySeconds: () => core.settings.PRESERVER_RETRY_SECONDS,
  });
  const editor = new TaskEditor(registry, timetable, scheduler, reporter);
  const watchdog = new Watchdog(registry, timetable, settings, alerts, reporter);
  const shared = { registry, timetable, settings, reporter, scheduler, editor, watchdog };
  const replication = startReplication(core, { ...shared, alerts, dispatcher, options });
  const preserver: Preserver = {
    tasks: registry,
    scheduler,
    ...replication,
    settings,
    schedules: new Schedules(registry, editor, timetable, settings),
    snapshots: new ManualSnapshots(registry, scheduler, settings, reporter),
  };

  core.sysadm.addClass(lifePreserverClass(preserver));
  api.addRoutes([
    ...taskRoutes(preserver),
    ...replicationRoutes(preserver),
    ...snapshotRoutes(preserver),
    ...snapshotAdoptionRoutes(preserver),
    ...protectRoutes(preserver),
  ]);
  defineAlertActions(alerts, preserver);
  machines.onDelete(deleteTasksOfMachine);
  options.onChange((key) => {
    if (key === 'timezone') void scheduler.reschedule();
  });

  system.onReading((state) => void watchdog.checkSpace(state));
  // A timer of its own, since a hung pool is just when schedules go quiet.
  let watch: NodeJS.Timeout | undefined;
  let isStopped = false;
  lifecycle.onReady(() => {
    scheduler.start();
    // Tasks that the local copy lacks arrive with the store.
    store.onChange((isUp) => {
      if (isUp && !isStopped) scheduler.start();
    });
    watch = setInterval(() => void watchdog.checkSchedules(), core.settings.STATE_POLL_SECONDS * 1000);
  });
  lifecycle.onStop(() => {
    isStopped = true;
    scheduler.stop();
    clearInterval(watch);
  });
  return { preserver };
}
