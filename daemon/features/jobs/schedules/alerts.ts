import { Refusal } from '../../../common/errors.js';
import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert } from '../../alerts/types.js';
import { describeFailure, describeOutput } from '../failure-alert.js';
import type { Job } from '../types.js';
import type { JobSchedule } from './types.js';

export const RUN_ACTION = '__run_job_schedule';

export function scheduleAlertKey({ id }: JobSchedule): string {
  return alertKey('JobScheduleAlert', { id });
}

function base(schedule: JobSchedule, job?: Job): Omit<BuiltInAlert, 'message'> {
  const { name } = schedule.definition;
  return {
    key: scheduleAlertKey(schedule),
    severity: 'WARNING',
    recovery: phrase`The job ${quote(name)} has succeeded`,
    actions: [{ label: phrase`Run again`, action: RUN_ACTION }],
    data: { schedule_id: schedule.id, name, ...(job && { job_id: job.id }) },
  };
}

function at(seconds: number): Phrase {
  return moment(new Date(seconds * 1000));
}

function describeLastSuccess({ status: { last_success: time } }: JobSchedule): Phrase {
  return time === null
    ? phrase`Its schedule has not had a success yet.`
    : phrase`Its last success was at ${at(time)}.`;
}

export function failedAlert(schedule: JobSchedule, job: Job, output: string): BuiltInAlert {
  const { message, details = [] } = describeFailure(job, output);
  return {
    ...base(schedule, job),
    message,
    details: [...details, describeLastSuccess(schedule)],
    cause: 'failed',
    occurrence: String(job.id),
  };
}

export function notStartedAlert(schedule: JobSchedule, error: Error, startedAt: number): BuiltInAlert {
  const text = error instanceof Refusal ? error.text : error.message;
  return {
    ...base(schedule),
    message: phrase`The job ${quote(schedule.definition.name)} could not start`,
    details: [typeof text === 'string' ? { preformatted: text } : text, describeLastSuccess(schedule)],
    cause: 'failed',
    occurrence: `at ${startedAt}`,
  };
}

function describeDelay(job: Job | undefined): Phrase {
  if (job === undefined) return phrase`Its runs were skipped or killed, or could not be stored.`;
  return job.startedAt === null
    ? phrase`Job ${job.id} has waited in its queue since ${at(job.createdAt / 1000)}.`
    : phrase`Job ${job.id} has been running since ${at(job.startedAt / 1000)}.`;
}

/** `job` is the one that is still active, if any. */
export function overdueAlert(schedule: JobSchedule, job: Job | undefined, output: string): BuiltInAlert {
  return {
    ...base(schedule, job),
    ...(job && { actions: [] }),
    message: phrase`The job ${quote(schedule.definition.name)} is overdue`,
    details: [describeDelay(job), ...describeOutput(output), describeLastSuccess(schedule)],
    cause: 'overdue',
  };
}
