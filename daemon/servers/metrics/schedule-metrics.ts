import type { CheckObject } from '../../features/jobs/checks/model.js';
import type { ScheduleObject } from '../../features/jobs/schedules/model.js';
import { type Metric, metric, type Sample } from './exposition.js';

export function scheduleMetrics(schedules: readonly ScheduleObject[]): Metric[] {
  const each = (read: (schedule: ScheduleObject) => Sample[0]): Sample[] =>
    schedules.map((schedule) => [read(schedule), { schedule: schedule.name }]);
  return [
    metric(
      'job_schedule_enabled',
      'Whether a job schedule is not paused.',
      each(({ enabled }) => enabled),
    ),
    metric(
      'job_schedule_last_success_timestamp_seconds',
      "When a schedule's job last succeeded, or 0.",
      each(({ last_success }) => last_success ?? 0),
    ),
    metric(
      'job_schedule_last_duration_seconds',
      "How long a schedule's last job ran.",
      each(({ last_duration }) => last_duration),
    ),
    metric(
      'job_schedule_last_outcome',
      "1, with the outcome of a schedule's last run as a label.",
      schedules.flatMap(({ name, last_outcome, last_error }): Sample[] => {
        const outcome = last_error === null ? last_outcome : 'not_started';
        return outcome === null ? [] : [[1, { schedule: name, outcome }]];
      }),
    ),
    metric(
      'job_schedule_failures',
      "A schedule's failures since its last success.",
      each(({ failures }) => failures),
    ),
  ];
}

export function checkMetrics(checks: readonly CheckObject[]): Metric[] {
  const each = (read: (check: CheckObject) => Sample[0]): Sample[] =>
    checks.map((check) => [read(check), { check: check.name }]);
  return [
    metric(
      'check_state',
      "1, with a check's state as a label.",
      checks.map(({ name, state }) => [1, { check: name, state }]),
    ),
    metric(
      'check_last_success_timestamp_seconds',
      'When a check last got a good ping, or 0.',
      each(({ last_success }) => last_success ?? 0),
    ),
    metric(
      'check_last_duration_seconds',
      'From the last /start of a check to its end.',
      each(({ last_duration }) => last_duration),
    ),
  ];
}
