import type { JobEvent } from '../../../features/jobs/types.js';
import { CHECK_JOB } from '../../../features/packages/kinds.js';
import type { TopicDescription } from '../declare.js';
import { classFields } from './class-fields.js';
import { jobRecord } from './job-record.js';

/** The manual's editions put a job's record in two places. The original server uses one for each sort of job. */
export const dispatcherTopic: TopicDescription = {
  render(data, dialect) {
    const event = data as JobEvent;
    const record = jobRecord(event);
    const ofClass = classFields(event);
    if (dialect === 'documented') return { ...record, ...ofClass, process_details: record };
    if (ofClass === undefined) return record;
    // The original client takes each event of `sysadm/update` for an update, and knows a check by its name.
    const asPlainJob = event.job.processId === CHECK_JOB ? { ...record, event_system: undefined } : {};
    return { state: record.state, ...ofClass, ...asPlainJob, process_details: record };
  },
};
