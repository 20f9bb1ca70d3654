import { join } from 'node:path';
import type { Alerts } from '../features/alerts/types.js';
import type { Dispatcher } from '../features/jobs/types.js';
import { checkCopies } from '../features/replication/copy-alerts.js';
import { Follower } from '../features/replication/follower.js';
import { OrderJobs } from '../features/replication/order-jobs.js';
import { Replications } from '../features/replication/replications.js';
import { Restores } from '../features/replication/restores.js';
import { Transfers } from '../features/replication/transfers.js';
import { Verifications } from '../features/replication/verifications.js';
import type { Timetable } from '../features/scheduling/timetable.js';
import type { TaskReporter } from '../features/snapshots/reporting/task-reporter.js';
import type { Watchdog } from '../features/snapshots/reporting/watchdog.js';
import type { PreserverSettings } from '../features/snapshots/settings.js';
import type { TaskEditor } from '../features/snapshots/tasks/editor.js';
import type { TaskRegistry } from '../features/snapshots/tasks/registry.js';
import type { TaskScheduler } from '../features/snapshots/tasks/scheduler.js';
import { SshIdentity } from '../platform/host/ssh/identity.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

interface Deps extends Pick<ApiDeps, 'options'> {
  readonly alerts: Alerts;
  readonly dispatcher: Dispatcher;
  readonly registry: TaskRegistry;
  readonly timetable: Timetable;
  readonly settings: PreserverSettings;
  readonly reporter: TaskReporter;
  readonly scheduler: TaskScheduler;
  readonly editor: TaskEditor;
  readonly watchdog: Watchdog;
}

interface ReplicationDeps {
  readonly transfers: Transfers;
  readonly replications: Replications;
  readonly verifications: Verifications;
  readonly restores: Restores;
}

export function startReplication(core: Core, deps: Deps): ReplicationDeps {
  const { dispatcher, registry, timetable, settings, reporter, options, watchdog } = deps;
  const folders = {
    orders: join(core.settings.STATE_DIR, 'replication'),
    ssh: join(core.settings.STATE_DIR, 'ssh'),
  };
  const identities = { commands: new SshIdentity(folders.ssh), jump: new SshIdentity(folders.ssh, 'jump') };
  const jobs = new OrderJobs(dispatcher, folders, settings, timetable);
  const judgeCopies = (): void =>
    void checkCopies({
      ...deps,
      warnPercent: () => core.settings.REPLICATION_WARN_PERCENT,
      isOverdue: (task) => watchdog.isOverdue(task),
    });
  const transfers = new Transfers(jobs, reporter);
  const verifications = new Verifications({ registry, timetable, jobs, reporter, onResult: judgeCopies });
  const follower = new Follower({ ...deps, sshFolder: folders.ssh });

  options.onChange((key) => {
    if (key === 'timezone') void verifications.reschedule();
  });
  let poll: NodeJS.Timeout | undefined;
  core.lifecycle.onReady(() => {
    verifications.start();
    core.store.onChange((isUp) => {
      if (isUp && poll !== undefined) verifications.start();
    });
    poll = setInterval(() => {
      follower.tick();
      judgeCopies();
    }, core.settings.REPLICATION_POLL_SECONDS * 1000);
  });
  core.lifecycle.onStop(() => {
    clearInterval(poll);
    poll = undefined;
    verifications.stop();
  });

  return {
    transfers,
    verifications,
    replications: new Replications({ ...deps, jobs, transfers, verifications, identities }),
    restores: new Restores(dispatcher, jobs, registry, identities),
  };
}
