import { join } from 'node:path';
import { SecretBox } from '../common/secret-box.js';
import type { Alerts } from '../features/alerts/types.js';
import { jobRoutes } from '../servers/api/routes/jobs.js';
import type { Core } from './core.js';
import { JobControl } from '../features/jobs/control.js';
import { JobDispatcher } from '../features/jobs/dispatcher.js';
import { failureAlerts, RETRY_ACTION } from '../features/jobs/failure-alert.js';
import { JobHistory } from '../features/jobs/history.js';
import { Identity, readBootIds } from '../features/jobs/identity.js';
import { JobHooks } from '../features/jobs/job-hooks.js';
import { deleteJobsOf, Retention } from '../features/jobs/retention.js';
import type { Dispatcher } from '../features/jobs/types.js';
import { dispatcherClass } from '../servers/sysadm/classes/dispatcher.js';
import { dispatcherTopic } from '../servers/sysadm/topics/dispatcher.js';
import type { ApiDeps } from './api.js';

export interface JobsDeps {
  readonly dispatcher: Dispatcher;
}

export async function startJobs(
  core: Core,
  { api, machines, alerts }: ApiDeps & { alerts: Alerts },
): Promise<JobsDeps> {
  const { settings, store, log, events, sysadm, lifecycle } = core;
  const identity = new Identity(core.machine.id, join(settings.STATE_DIR, 'jobs'), await readBootIds());
  const secretBox = new SecretBox(join(settings.STATE_DIR, 'secrets.key'));
  const hooks = new JobHooks(log);
  const dispatcher = new JobDispatcher({ identity, store, hooks, secretBox, settings, log, events });
  const history = new JobHistory(store);
  const control = new JobControl(identity, history, dispatcher, hooks, secretBox);
  const retention = new Retention(store, identity, settings, core.clock, log);

  hooks.addToEveryJob(failureAlerts(alerts, hooks));
  hooks.addToEveryJob({ afterFinish: (job) => retention.count(job) });
  alerts.defineAction(RETRY_ACTION, {
    level: 'admin',
    run: async ({ data }, { username }) => void (await control.retry(Number(data.job_id), username)),
  });
  sysadm.describeTopic('dispatcher', dispatcherTopic);
  sysadm.addClass(dispatcherClass(dispatcher));
  api.addRoutes(jobRoutes(dispatcher, history, control));
  machines.onDelete(deleteJobsOf);

  let [isLoaded, isReady] = [false, false];
  // Not before both: a job from a backup must be seen before any starts, and later features define their kinds.
  const start = (): void => {
    if (isLoaded && isReady) dispatcher.start();
  };
  await store.onceUp(async () => {
    await dispatcher.load();
    isLoaded = true;
    start();
  });
  lifecycle.onReady(() => {
    isReady = true;
    start();
    retention.start();
  });
  lifecycle.onReload(() => {
    start();
    retention.start(0);
  });
  lifecycle.onStop(async () => {
    isReady = false;
    await Promise.all([dispatcher.stop(), retention.stop()]);
  });
  return { dispatcher };
}
