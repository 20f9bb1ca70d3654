import type { VNode } from 'preact';
import { formatDuration } from '../../../../common/human.js';
import type { Job } from '../../data/models.js';
import { Badge, type Tone } from '../../ui/status.js';
import { useNow } from '../../ui/time.js';

/** A job's outcome, or its state while it has none. */
export const STATUSES = {
  running: { label: 'Running', tone: 'busy' },
  pending: { label: 'Queued', tone: 'plain' },
  succeeded: { label: 'Succeeded', tone: 'good' },
  failed: { label: 'Failed', tone: 'bad' },
  timed_out: { label: 'Timed out', tone: 'bad' },
  killed: { label: 'Killed', tone: 'warn' },
  interrupted: { label: 'Interrupted', tone: 'warn' },
} as const satisfies Record<string, { label: string; tone: Tone }>;

export function JobBadge({ job }: { job: Pick<Job, 'state' | 'outcome'> }): VNode {
  const { label, tone } = STATUSES[job.outcome ?? (job.state === 'pending' ? 'pending' : 'running')];
  return <Badge tone={tone}>{label}</Badge>;
}

export function RunTime({ job: { started_at: start, finished_at: end } }: { job: Job }): VNode {
  const now = useNow();
  return <>{start === null ? '–' : formatDuration((end ?? now) - start)}</>;
}
