import { HostRecords } from '../features/jobs/host-records.js';
import { RUN_ACTION } from '../features/jobs/schedules/alerts.js';
import { SCHEDULE_MODEL, toScheduleObject } from '../features/jobs/schedules/model.js';
import { type ScheduleDeps, ScheduleRuns } from '../features/jobs/schedules/runs.js';
import { JobSchedules } from '../features/jobs/schedules/schedules.js';
import type { JobSchedule } from '../features/jobs/schedules/types.js';
import { ScheduleWatchdog } from '../features/jobs/schedules/watchdog.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { jobScheduleRoutes } from '../servers/api/routes/job-schedules.js';
import type { Metric } from '../servers/metrics/exposition.js';
import { scheduleMetrics } from '../servers/metrics/schedule-metrics.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

type Deps = ApiDeps & Pick<ScheduleDeps, 'alerts' | 'dispatcher' | 'identity' | 'secretBox'>;

/** The caller loads and starts them in step with the dispatcher. */
export interface JobScheduling {
  load(): Promise<void>;
  start(): void;
  stop(): Promise<void>;
  metrics(): Metric[];
}

export function buildJobSchedules(
  { store, log, machine, settings, clock }: Core,
  given: Deps,
): JobScheduling {
  const { api, options, machines, alerts, dispatcher, identity, secretBox } = given;
  const records = new HostRecords<JobSchedule>(
    {
      table: 'job_schedules',
      model: SCHEDULE_MODEL,
      toObject: (schedule) => toScheduleObject(schedule, machine.id),
    },
    store,
    machine.id,
    log,
  );
  const deps = {
    records,
    timetable: new Timetable(options),
    dispatcher,
    identity,
    secretBox,
    store,
    alerts,
    log,
  };
  const runs = new ScheduleRuns(deps);
  const schedules = new JobSchedules(deps, runs);
  const watchdog = new ScheduleWatchdog(deps, runs);
  records.reload = () => schedules.load().then(() => runs.scheduler.wake());

  api.addRoutes(jobScheduleRoutes(schedules));
  alerts.defineAction(RUN_ACTION, {
    level: 'admin',
    run: async ({ data }, { username }) => void (await schedules.runNow(Number(data.schedule_id), username)),
  });
  machines.onDelete((tx, id) => records.removeAllOf(tx, id));
  options.onChange((key) => {
    if (key === 'timezone') void runs.scheduler.reschedule();
  });
  clock.onJump(() => runs.scheduler.wake());

  let watch: NodeJS.Timeout | undefined;
  return {
    load: () => schedules.load(),
    start() {
      runs.start();
      watch = setInterval(() => void watchdog.check(), settings.STATE_POLL_SECONDS * 1000);
    },
    stop() {
      runs.scheduler.stop();
      clearInterval(watch);
      return records.stop();
    },
    metrics: () => (records.isKnown ? scheduleMetrics(schedules.list()) : []),
  };
}
