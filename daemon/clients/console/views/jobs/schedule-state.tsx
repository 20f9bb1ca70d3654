import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import type { JobSchedule } from '../../data/models.js';
import { go } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { EditAndDelete } from '../../ui/model-actions.js';
import { Badge } from '../../ui/status.js';
import { Age } from '../../ui/time.js';
import { JobBadge } from './job-state.js';
import { ScheduleEditor, SCHEDULES_PATH } from './schedule-editor.js';

export function ScheduleBadge({
  schedule: { state, last_error, last_outcome },
}: {
  schedule: JobSchedule;
}): VNode {
  if (state === 'running') return <Badge tone="busy">Running</Badge>;
  if (last_error !== null) return <Badge tone="bad">Could not start</Badge>;
  return last_outcome === null ? (
    <Badge tone="plain">Not run yet</Badge>
  ) : (
    <JobBadge job={{ state: 'finished', outcome: last_outcome }} />
  );
}

export function NextRun({ schedule: { enabled, next_run: time } }: { schedule: JobSchedule }): VNode {
  if (!enabled) return <Badge tone="warn">Paused</Badge>;
  return time === null ? <>–</> : <Age time={time} />;
}

export function ScheduleControls({ schedule }: { schedule: JobSchedule }): VNode {
  const { client } = useSession();
  const { id, name, enabled, state } = schedule;
  const run = async (): Promise<void> =>
    go(`#/jobs/${(await client.api('POST', `/api/job_schedules/${id}/run`)).id}`);
  return (
    <>
      <Button look="quiet" label={`Run now: ${name}`} disabled={state === 'running'} onClick={run}>
        Run now
      </Button>
      <Button
        look="quiet"
        label={`${enabled ? 'Pause' : 'Resume'} ${name}`}
        onClick={() => client.api('PATCH', `/api/job_schedules/${id}`, { enabled: !enabled })}
      >
        {enabled ? 'Pause' : 'Resume'}
      </Button>
      <EditAndDelete
        name={name}
        editor={<ScheduleEditor schedule={schedule} />}
        path={`${SCHEDULES_PATH}${id}`}
        consequence="It starts no more jobs. Those that it has started stay in the history."
      />
    </>
  );
}
