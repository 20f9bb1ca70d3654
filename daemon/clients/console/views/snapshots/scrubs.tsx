import type { VNode } from 'preact';
import { useModels, useSession } from '../../data/hooks.js';
import { MODEL_PATHS, type ScrubSchedule } from '../../data/models.js';
import { TextField } from '../../ui/fields.js';
import { Editor, NewButton } from '../../ui/model-actions.js';
import { Empty } from '../../ui/status.js';
import type { Column } from '../../ui/table.js';
import { FrequencyField, frequencyOf } from './frequency.js';
import { TaskCard } from './task-card.js';
import { EnabledField, TaskActions, TaskName, TaskState, TIMING_COLUMNS } from './task-details.js';

const PATH = MODEL_PATHS.ScrubSchedule;
const MONTHLY = 'monthly@01@02';

function ScrubEditor({ scrub }: { scrub?: ScrubSchedule }): VNode {
  const { machineId } = useSession();
  const pools = useModels('MachineState').data?.find(({ id }) => id === machineId)?.pools ?? [];
  return (
    <Editor
      noun="scrub schedule"
      path={PATH}
      object={scrub}
      fieldsOf={(entries) => ({
        pool: entries.text('pool'),
        frequency: frequencyOf(entries),
        enabled: entries.isChecked('enabled'),
      })}
    >
      <TextField
        label="Pool"
        name="pool"
        required
        value={scrub?.pool}
        suggestions={pools.map(({ name }) => name)}
      />
      <FrequencyField value={scrub?.frequency ?? MONTHLY} offered={['weekly@07@02', MONTHLY, 'manual']} />
      <EnabledField task={scrub} />
    </Editor>
  );
}

const COLUMNS: readonly Column<ScrubSchedule>[] = [
  { title: 'Pool', kind: 'main', cell: (task) => <TaskName task={task} name={task.pool} /> },
  { title: 'Status', cell: (task) => <TaskState task={task} /> },
  ...TIMING_COLUMNS,
  {
    title: 'Actions',
    kind: 'actions',
    cell: (task) => (
      <TaskActions
        task={task}
        name={`the scrub schedule of ${task.pool}`}
        path={PATH}
        editor={<ScrubEditor scrub={task} />}
        consequence="The pool is no longer scrubbed by this schedule."
      />
    ),
  },
];

export function Scrubs(): VNode {
  return (
    <TaskCard
      title="Scrub schedules"
      tasks={useModels('ScrubSchedule')}
      sortBy={({ pool }) => pool}
      columns={COLUMNS}
      newButton={<NewButton dialog={<ScrubEditor />}>New scrub schedule</NewButton>}
      empty={
        <Empty icon="snapshots" title="No scrub schedules yet">
          A scrub reads a whole pool and fixes silent damage while a good copy is left. Once a month suits
          most pools.
        </Empty>
      }
    />
  );
}
