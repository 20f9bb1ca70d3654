import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useModels, useSession } from '../../data/hooks.js';
import { MODEL_PATHS, type Retention, type SnapshotSchedule } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { CheckField, NumberField, TextField } from '../../ui/fields.js';
import { Editor, NewButton } from '../../ui/model-actions.js';
import { Empty } from '../../ui/status.js';
import type { Column } from '../../ui/table.js';
import { AdoptDialog, SanoidDialog } from './adoption.js';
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

function CommandFields({ schedule }: { schedule?: SnapshotSchedule }): VNode {
  const { before_command: before, after_command: after, command_timeout: timeout = 300 } = schedule ?? {};
  return (
    <details open={Boolean(before ?? after)}>
      <summary>Commands before and after</summary>
      <div class="fields">
        <TextField
          label="Before the snapshot"
          name="before_command"
          value={before}
          hint="Such as one that flushes a database or freezes a virtual machine. There is no shell."
        />
        <TextField label="After it" name="after_command" value={after} hint="It always runs." />
        <NumberField label="Seconds that each may take" name="command_timeout" value={timeout} required />
        <CheckField
          label="Take the snapshot even if the first command fails"
          name="snapshot_if_before_fails"
          value={schedule?.snapshot_if_before_fails}
        />
      </div>
    </details>
  );
}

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
        before_command: entries.text('before_command') || null,
        after_command: entries.text('after_command') || null,
        command_timeout: entries.number('command_timeout'),
        snapshot_if_before_fails: entries.isChecked('snapshot_if_before_fails'),
        skip_unchanged: entries.isChecked('skip_unchanged'),
        enabled: entries.isChecked('enabled'),
      })}
    >
      <details.SelectionFields task={schedule} />
      <FrequencyField value={schedule?.frequency ?? 'hourly'} offered={BY_THE_CLOCK} />
      <RetentionFields value={schedule?.retention ?? USUAL_RETENTION} />
      <CheckField
        label="Take none when nothing was written"
        name="skip_unchanged"
        value={schedule?.skip_unchanged}
      />
      <CommandFields schedule={schedule} />
      <details.EnabledField task={schedule} />
      {schedule && <RetentionPreview id={schedule.id} retention={typed} />}
    </Editor>
  );
}

function Actions({ schedule }: { schedule: SnapshotSchedule }): VNode {
  const { machineId, can } = useSession();
  const isLocal = schedule.machine_id === machineId;
  return (
    <>
      {isLocal && (
        <Button onClick={() => openDialog(<RetentionDialog schedule={schedule} />)}>Retention</Button>
      )}
      {isLocal && can('admin') && (
        <Button onClick={() => openDialog(<AdoptDialog schedule={schedule} />)}>Adopt</Button>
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
      newButton={
        <>
          <Button onClick={() => openDialog(<SanoidDialog />)}>Import from sanoid</Button>
          <NewButton dialog={<ScheduleEditor />}>New schedule</NewButton>
        </>
      }
      empty={
        <Empty icon="snapshots" title="No snapshot schedules yet">
          A schedule takes snapshots of a dataset by the clock, and thins out the old ones.
        </Empty>
      }
    />
  );
}
