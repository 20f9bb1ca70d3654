import { type Dispatcher, JOB_OUTCOMES, type JobEvent, type JobOutcome } from '../../features/jobs/types.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import { type Metric, metric } from './exposition.js';

/** Counts this host's jobs as they finish. Returns the function that describes them. */
export function watchJobs(dispatcher: Dispatcher, events: Hub): (now: number) => Metric[] {
  const finished = new Map<JobOutcome, number>(JOB_OUTCOMES.map((outcome) => [outcome, 0]));
  events.listen('dispatcher', ({ data }) => {
    const { state, outcome } = (data as JobEvent).job;
    if (state === 'finished' && outcome !== null) finished.set(outcome, (finished.get(outcome) ?? 0) + 1);
  });

  return (now) => {
    const active = dispatcher.active();
    const pending = active.filter((job) => job.state === 'pending');
    return [
      metric('jobs', 'Jobs that wait or run.', [
        [pending.length, { state: 'pending' }],
        [active.length - pending.length, { state: 'running' }],
      ]),
      metric('jobs_longest_wait_seconds', 'How long the oldest pending job has waited.', [
        [pending[0] ? Math.max(0, now - pending[0].createdAt / 1000) : 0],
      ]),
      metric(
        'jobs_finished_total',
        'Jobs that have finished since the daemon started.',
        [...finished].map(([outcome, count]) => [count, { outcome }]),
      ),
    ];
  };
}
