import type { VNode } from 'preact';
import { useQuery } from '../../data/hooks.js';
import { withQuery } from '../../data/query-string.js';
import { Notice } from '../../ui/status.js';

const TYPING_PAUSE_MS = 200;

/** The next times of a frequency that is being typed, or what is wrong with it. */
export function NextRuns({ frequency, label }: { frequency: string; label: string }): VNode | null {
  const { data, error } = useQuery(withQuery('/api/job_schedules/next_runs', { frequency, count: 3 }), {
    waitMs: TYPING_PAUSE_MS,
  });
  if (error !== undefined) return <Notice tone="warn">{error}</Notice>;
  if (data?.next_runs.length === 0) return null;
  const clock = new Intl.DateTimeFormat(undefined, {
    timeZone: data?.timezone,
    weekday: 'short',
    year: 'numeric',
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    ...(data?.next_runs.some((time) => time % 60 !== 0) && { second: '2-digit' }),
  });
  return (
    <div class="muted" role="status">
      {label}:{data?.next_runs.map((time) => <div key={time}>{clock.format(time * 1000)}</div>) ?? ' …'}
    </div>
  );
}
