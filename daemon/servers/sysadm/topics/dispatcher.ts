import type { JobEvent } from '../../../features/jobs/types.js';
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
    return ofClass === undefined ? record : { state: record.state, ...ofClass, process_details: record };
  },
};
