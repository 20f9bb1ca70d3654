import type { ComponentChildren, VNode } from 'preact';
import { useMachineNames, useQuery, useSession } from '../../data/hooks.js';
import type { DatasetTask, Task } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { CheckField, LinesField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { EditAndDelete } from '../../ui/model-actions.js';
import { Badge } from '../../ui/status.js';
import type { Column } from '../../ui/table.js';
import { lines } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { describeFrequency } from './frequency.js';

// What snapshot schedules, scrub schedules and replication tasks have in common.

export function TaskState({ task }: { task: Task }): VNode {
  if (task.state === 'running') return <Badge tone="busy">Running</Badge>;
  if (task.state === 'stopped') return <Badge tone="bad">Stopped</Badge>;
  if (!task.enabled) return <Badge tone="plain">Paused</Badge>;
  if (task.last_error !== null) return <Badge tone="bad">Failing</Badge>;
  if ('away_since' in task && task.away_since !== null) return <Badge tone="plain">Away</Badge>;
  return task.last_success === null ? (
    <Badge tone="plain">Not run yet</Badge>
  ) : (
    <Badge tone="good">Healthy</Badge>
  );
}

export function TaskName({
  task,
  name,
  note,
}: {
  task: Task;
  name: ComponentChildren;
  note?: string;
}): VNode {
  const machine = useMachineNames()(task.machine_id);
  return (
    <>
      {name}
      <small class="line">{[machine, note].filter(Boolean).join(' · ')}</small>
      {task.last_error !== null && <small class="line problem">{task.last_error}</small>}
    </>
  );
}

export const TIMING_COLUMNS: readonly Column<Task>[] = [
  {
    title: 'When',
    cell: ({ frequency, next_run: next }) => (
      <>
        {describeFrequency(frequency)}
        {next !== null && (
          <small class="line">
            next <Age time={next} />
          </small>
        )}
      </>
    ),
  },
  { title: 'Last success', cell: (task) => <Age time={task.last_success} /> },
];

interface TaskActionsProps {
  readonly task: Task;
  readonly name: string;
  readonly path: string;
  readonly editor: VNode;
  readonly consequence: string;
}

/** Only the daemon of a task's own host can act on it. */
export function TaskActions({ task, path, ...rest }: TaskActionsProps): VNode | null {
  const { client, can, machineId } = useSession();
  if (!can('admin') || task.machine_id !== machineId) return null;
  return (
    <>
      <Button disabled={task.state === 'running'} onClick={() => client.api('POST', `${path}${task.id}/run`)}>
        Run now
      </Button>
      <EditAndDelete {...rest} path={`${path}${task.id}`} />
    </>
  );
}

export function SelectionFields({ task }: { task: DatasetTask | undefined }): VNode {
  const datasets = useQuery('/api/datasets/').data?.datasets ?? [];
  return (
    <>
      <TextField
        label="Dataset"
        name="dataset"
        required
        value={task?.dataset}
        placeholder="tank/home"
        suggestions={datasets.map(({ name }) => name)}
      />
      <CheckField label="With the datasets below it" name="recursive" value={task?.recursive ?? true} />
      <details open={Boolean(task?.exclude.length)}>
        <summary>Leave some out</summary>
        <LinesField
          label="Excluded datasets"
          name="exclude"
          isCode
          value={task?.exclude.join('\n')}
          hint="One to a line: a name, a pattern such as */cache, or a user property such as com.sun:auto-snapshot=false."
        />
      </details>
    </>
  );
}

export function selectionOf(entries: Entries, task: DatasetTask | undefined): Record<string, unknown> {
  const isRecursive = entries.isChecked('recursive');
  return {
    dataset: entries.text('dataset'),
    // Null follows the Life Preserver setting, and stays unless the box is changed.
    recursive: isRecursive && task?.recursive === null ? null : isRecursive,
    exclude: lines(entries.text('exclude')),
  };
}

export function describeSelection({
  recursive,
  exclude,
}: Pick<DatasetTask, 'recursive' | 'exclude'>): string {
  if (recursive === false) return 'without children';
  return exclude.length > 0 ? `with children, ${exclude.length} excluded` : 'with children';
}

export function EnabledField({ task }: { task: Task | undefined }): VNode {
  return <CheckField label="Enabled" name="enabled" value={task?.enabled ?? true} />;
}
