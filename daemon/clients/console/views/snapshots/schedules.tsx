import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useModels, useSession } from '../../data/hooks.js';
import { MODEL_PATHS, type Retention, type SnapshotSchedule } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { Editor, NewButton } from '../../ui/model-actions.js';
import { Empty } from '../../ui/status.js';
import type { Column } from '../../ui/table.js';
import { BY_THE_CLOCK, FrequencyField, frequencyOf } from './frequency.js';
import {
  describeRetention,
  RetentionDialog,
  RetentionFields,
  retentionOf,
  RetentionPreview,
} from './retention.js';
import { TaskCard } from './task-card.js';
import * as details from './task-details.js';

const PATH = MODEL_PATHS.SnapshotSchedule;
const USUAL_RETENTION = { hourly: 24, daily: 7, weekly: 4, monthly: 12 };

function ScheduleEditor({ schedule }: { schedule?: SnapshotSchedule }): VNode {
  const [typed, setTyped] = useState<Retention | undefined>(undefined);
  return (
    <Editor
      noun="snapshot schedule"
      path={PATH}
      object={schedule}
      onInput={(entries) => setTyped(retentionOf(entries))}
      fieldsOf={(entries) => ({
        ...details.selectionOf(entries, schedule),
        frequency: frequencyOf(entries),
        retention: retentionOf(entries),
        enabled: entries.isChecked('enabled'),
      })}
    >
      <details.SelectionFields task={schedule} />
      <FrequencyField value={schedule?.frequency ?? 'hourly'} offered={BY_THE_CLOCK} />
      <RetentionFields value={schedule?.retention ?? USUAL_RETENTION} />
      <details.EnabledField task={schedule} />
      {schedule && <RetentionPreview id={schedule.id} retention={typed} />}
    </Editor>
  );
}

function Actions({ schedule }: { schedule: SnapshotSchedule }): VNode {
  const isLocal = schedule.machine_id === useSession().machineId;
  return (
    <>
      {isLocal && (
        <Button onClick={() => openDialog(<RetentionDialog schedule={schedule} />)}>Retention</Button>
      )}
      <details.TaskActions
        task={schedule}
        name={`the schedule of ${schedule.dataset}`}
        path={PATH}
        editor={<ScheduleEditor schedule={schedule} />}
        consequence="No more snapshots are taken. Those that it made stay, and are no longer pruned."
      />
    </>
  );
}

const COLUMNS: readonly Column<SnapshotSchedule>[] = [
  {
    title: 'Dataset',
    kind: 'main',
    cell: (task) => (
      <details.TaskName task={task} name={task.dataset} note={details.describeSelection(task)} />
    ),
  },
  { title: 'Status', cell: (task) => <details.TaskState task={task} /> },
  ...details.TIMING_COLUMNS,
  { title: 'Keeps', cell: ({ retention }) => describeRetention(retention) },
  { title: 'Actions', kind: 'actions', cell: (schedule) => <Actions schedule={schedule} /> },
];

export function Schedules(): VNode {
  return (
    <TaskCard
      title="Snapshot schedules"
      tasks={useModels('SnapshotSchedule')}
      sortBy={({ dataset }) => dataset}
      columns={COLUMNS}
      newButton={<NewButton dialog={<ScheduleEditor />}>New schedule</NewButton>}
      empty={
        <Empty icon="snapshots" title="No snapshot schedules yet">
          A schedule takes snapshots of a dataset by the clock, and thins out the old ones.
        </Empty>
      }
    />
  );
}
