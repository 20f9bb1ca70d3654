import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useModels } from '../../data/hooks.js';
import { MODEL_PATHS, type ReplicationTask } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { NewButton } from '../../ui/model-actions.js';
import { Empty, Meter } from '../../ui/status.js';
import type { Column } from '../../ui/table.js';
import { ReplicationDetails } from './replication-details.js';
import { ReplicationEditor } from './replication-editor.js';
import { RestoreDialog } from './replication-restore.js';
import { TaskCard } from './task-card.js';
import { describeSelection, TaskActions, TaskName, TaskState, TIMING_COLUMNS } from './task-details.js';

function Status({ task }: { task: ReplicationTask }): VNode {
  if (task.state !== 'running' || task.progress === null) {
    return (
      <>
        <TaskState task={task} />
        {task.obstacle !== null && (
          <small class="line">
            <a href="#/alerts">The alert says what to do</a>
          </small>
        )}
      </>
    );
  }
  const { percent, sent_bytes: sent, total_bytes: total, snapshot } = task.progress;
  return (
    <div title={snapshot}>
      <div class="gauge">
        <Meter isProgress label={`Replication of ${task.dataset}`} percent={percent} />
        {percent}%
      </div>
      <small>
        {formatBytes(sent)} of {formatBytes(Math.max(sent, total))}
      </small>
    </div>
  );
}

function Name({ task }: { task: ReplicationTask }): VNode {
  const { dataset, user, host, copy, direction, bandwidth_limit: limit } = task;
  const account = host === null ? '' : `${user}@${host}:`;
  return (
    <TaskName
      task={task}
      name={direction === 'pull' ? `${account}${dataset} → ${copy}` : `${dataset} → ${account}${copy}`}
      note={describeSelection(task) + (limit === null ? '' : `, at most ${formatBytes(limit)}/s`)}
    />
  );
}

function Actions({ task }: { task: ReplicationTask }): VNode {
  return (
    <>
      <Button onClick={() => openDialog(<ReplicationDetails id={task.id} />)}>Details</Button>
      <a class="button" href={withQuery('#/jobs', { process_id: task.process_id })}>
        Runs
      </a>
      <TaskActions
        task={task}
        name={`the replication of ${task.dataset}`}
        path={MODEL_PATHS.ReplicationTask}
        editor={<ReplicationEditor task={task} />}
        consequence="A running transfer is ended. The copy on the target stays."
      />
    </>
  );
}

const COLUMNS: readonly Column<ReplicationTask>[] = [
  { title: 'Source and copy', kind: 'main', cell: (task) => <Name task={task} /> },
  { title: 'Status', cell: (task) => <Status task={task} /> },
  ...TIMING_COLUMNS,
  { title: 'Actions', kind: 'actions', cell: (task) => <Actions task={task} /> },
];

export function Replications(): VNode {
  return (
    <TaskCard
      title="Replication"
      tasks={useModels('ReplicationTask')}
      sortBy={({ dataset }) => dataset}
      columns={COLUMNS}
      newButton={
        <>
          <Button onClick={() => openDialog(<RestoreDialog />)}>Restore from a copy</Button>
          <NewButton dialog={<ReplicationEditor />}>New replication</NewButton>
        </>
      }
      empty={
        <Empty icon="snapshots" title="Nothing is replicated yet">
          Replication copies a dataset's snapshots to another pool or host. Give the dataset a{' '}
          <a href="#/snapshots/schedules">snapshot schedule</a> first.
        </Empty>
      }
    />
  );
}
