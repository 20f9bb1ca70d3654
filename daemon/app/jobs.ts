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
import type { Metric } from '../servers/metrics/exposition.js';
import type { ApiDeps } from './api.js';
import { startChecks } from './checks.js';
import { buildJobSchedules } from './job-schedules.js';

export interface JobsDeps {
  readonly dispatcher: Dispatcher;
  readonly scheduleAndCheckMetrics: () => Metric[];
}

export async function startJobs(core: Core, deps: ApiDeps & { alerts: Alerts }): Promise<JobsDeps> {
  const { api, machines, alerts } = deps;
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

  const schedules = buildJobSchedules(core, { ...deps, dispatcher, identity, secretBox });
  const checks = await startChecks(core, { ...deps, secretBox });

  // Nothing moves before both are done: a job from a backup must be seen before any starts, a job's schedule must
  // be known when it ends, and later features define their kinds.
  const awaited = new Set(['loaded', 'ready']);
  const reach = (stage: string): void => {
    if (!awaited.delete(stage) || awaited.size > 0) return;
    schedules.start();
    dispatcher.start();
  };
  await store.onceUp(async () => {
    await Promise.all([dispatcher.load(), schedules.load()]);
    reach('loaded');
  });
  lifecycle.onReady(() => {
    reach('ready');
    retention.start();
  });
  lifecycle.onReload(() => {
    if (awaited.size === 0) dispatcher.start();
    retention.start(0);
  });
  lifecycle.onStop(async () => {
    awaited.add('stopped');
    await Promise.all([schedules.stop(), dispatcher.stop(), retention.stop()]);
  });
  return { dispatcher, scheduleAndCheckMetrics: () => [...schedules.metrics(), ...checks.metrics()] };
}
