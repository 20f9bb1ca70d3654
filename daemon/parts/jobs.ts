import { join } from 'node:path';
import type { Alerts } from '../alerts/types.js';
import { jobRoutes } from '../api/routes/jobs.js';
import type { Core } from '../core.js';
import { JobControl } from '../dispatcher/control.js';
import { JobDispatcher } from '../dispatcher/dispatcher.js';
import { failureAlerts, RETRY_ACTION } from '../dispatcher/failure-alert.js';
import { JobHistory } from '../dispatcher/history.js';
import { readIdentity } from '../dispatcher/identity.js';
import { Kinds } from '../dispatcher/kinds.js';
import { deleteJobsOf, Retention } from '../dispatcher/retention.js';
import type { Dispatcher } from '../dispatcher/types.js';
import { dispatcherClass } from '../sysadm/classes/dispatcher.js';
import { dispatcherTopic } from '../sysadm/events/dispatcher.js';
import type { ApiPart } from './api.js';

export interface JobsPart {
  readonly dispatcher: Dispatcher;
}

export async function startJobs(
  core: Core,
  { api, machines, alerts }: ApiPart & { alerts: Alerts },
): Promise<JobsPart> {
  const { settings, store, log, events, sysadm, lifecycle } = core;
  const identity = await readIdentity(core.machine.id, join(settings.STATE_DIR, 'jobs'));
  const kinds = new Kinds(log);
  const dispatcher = new JobDispatcher({ identity, store, kinds, settings, log, events });
  const history = new JobHistory(store);
  const control = new JobControl(identity, history, dispatcher, kinds);
  const retention = new Retention(store, identity, settings, log);

  kinds.addToEveryJob(failureAlerts(alerts, kinds));
  kinds.addToEveryJob({ afterFinish: (job) => retention.count(job) });
  alerts.defineAction(RETRY_ACTION, {
    level: 'admin',
    run: async ({ data }, { username }) => void (await control.retry(Number(data.job_id), username)),
  });
  sysadm.describeTopic('dispatcher', dispatcherTopic);
  sysadm.addClass(dispatcherClass(dispatcher));
  api.addRoutes(jobRoutes(dispatcher, history, control));
  machines.onDelete(deleteJobsOf);

  await dispatcher.load();
  lifecycle.onReady(() => {
    dispatcher.start();
    retention.start();
  });
  lifecycle.onReload(() => {
    dispatcher.start();
    retention.start(0);
  });
  lifecycle.onStop(async () => void (await Promise.all([dispatcher.stop(), retention.stop()])));
  return { dispatcher };
}
