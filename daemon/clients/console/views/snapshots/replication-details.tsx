import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useModels, useSession } from '../../data/hooks.js';
import type { ReplicationTask } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Dialog, openDialog } from '../../ui/dialog.js';
import { confirmFirst } from '../../ui/form.js';
import { Facts } from '../../ui/layout.js';
import { Badge } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { AdoptDialog } from './replication-pruning.js';
import { RestoreDialog } from './replication-restore.js';

interface Props {
  readonly task: ReplicationTask;
}

type Conflict = NonNullable<NonNullable<ReplicationTask['obstacle']>['conflicts']>[number];

function useMayAct({ machine_id: owner }: ReplicationTask): boolean {
  const { can, machineId } = useSession();
  return can('admin') && owner === machineId;
}

function describeConflict({ reason, snapshots, snapshot_count: all }: Conflict): string {
  if (reason === 'unrelated') return 'It has no snapshot in common with the source.';
  if (all === 0) return 'Its files were changed.';
  const labels = snapshots.map((name) => name.slice(name.indexOf('@'))).join(', ');
  return `It has ${count(all, 'snapshot')} that the source lacks: ${labels}${all > snapshots.length ? ', …' : '.'}`;
}

function Repairs({ task, conflict }: Props & { conflict: Conflict }): VNode | null {
  const { client } = useSession();
  if (!useMayAct(task)) return null;
  const { dataset } = conflict;
  const ask = (action: 'roll_back' | 'set_aside', verb: string, text: string): void =>
    confirmFirst({
      title: `${verb} ${dataset}?`,
      text,
      verb,
      act: () =>
        client.api('POST', `/api/replication_tasks/${task.id}/repair`, { action, datasets: [dataset] }),
    });
  return (
    <>
      {conflict.reason === 'diverged' && (
        <Button
          onClick={() => ask('roll_back', 'Roll back', `${describeConflict(conflict)} That is destroyed.`)}
        >
          Roll back
        </Button>
      )}
      <Button
        onClick={() =>
          ask('set_aside', 'Set aside', 'It is renamed on the target with all below it, and sent anew.')
        }
      >
        Set aside
      </Button>
    </>
  );
}

function Pools({ task }: Props): VNode {
  const { client } = useSession();
  const mayAct = useMayAct(task);
  const forget = (guid: string): void =>
    confirmFirst({
      title: `Forget the pool ${guid}?`,
      text: 'The source keeps no base for it any more. If it comes back, it may need everything sent anew.',
      verb: 'Forget',
      act: () => client.api('DELETE', `/api/replication_tasks/${task.id}/pools/${guid}`),
    });
  return (
    <Table
      label="Target pools"
      rows={task.target_pools}
      keyOf={({ guid }) => guid}
      columns={[
        { title: 'Target pool', kind: 'main', cell: ({ guid }) => <code>{guid}</code> },
        { title: 'Last seen', cell: ({ last_seen: seen }) => <Age time={seen} /> },
        {
          title: 'Actions',
          kind: 'actions',
          cell: ({ guid }) => mayAct && <Button onClick={() => forget(guid)}>Forget</Button>,
        },
      ]}
    />
  );
}

function Verification({ task: { verification } }: Props): VNode {
  if (verification?.state === 'running') return <Badge tone="busy">Running</Badge>;
  const { last_success: success = null, last_error: error = null, last_result: result } = verification ?? {};
  return (
    <>
      <Age time={success} />
      <small class={error === null ? 'line' : 'line problem'}>{error ?? result}</small>
    </>
  );
}

function Actions({ task }: Props): VNode | null {
  const { client } = useSession();
  const path = `/api/replication_tasks/${task.id}` as const;
  if (!useMayAct(task)) return null;
  const release = (): void =>
    confirmFirst({
      title: `Release the holds on ${task.dataset}?`,
      text: 'Until the next run, the snapshot that the copy builds on can then be destroyed or pruned.',
      verb: 'Release',
      act: () => client.api('POST', `${path}/release`, {}),
    });
  return (
    <div class="columns">
      <Button onClick={() => openDialog(<RestoreDialog task={task} />)}>Restore</Button>
      <Button
        disabled={task.verification?.state === 'running'}
        onClick={() => client.api('POST', `${path}/verify`)}
      >
        Verify now
      </Button>
      <Button onClick={() => openDialog(<AdoptDialog task={task} />)}>Adopt snapshots</Button>
      <Button onClick={release}>Release holds</Button>
    </div>
  );
}

export function ReplicationDetails({ id }: { id: number }): VNode | null {
  const task = useModels('ReplicationTask').data?.find((each) => each.id === id);
  if (task === undefined) return null;
  const { target_space: space, behind_since: behind, away_since: away } = task;
  const conflicts = task.obstacle?.conflicts ?? [];
  return (
    <Dialog title={`Replication of ${task.dataset}`} isWide>
      <div class="fields">
        <Facts
          facts={{
            'Newest snapshot copied': task.last_snapshot ?? 'None yet',
            ...(behind !== null && { 'Newer ones first seen': <Age time={behind} /> }),
            ...(away !== null && { 'Went away': <Age time={away} /> }),
            ...(space !== null && {
              Target: `${space.used_percent}% full, ${formatBytes(space.available_bytes)} free`,
            }),
            ...(task.adopted.length > 0 && { 'Also prunes': task.adopted.join(', ') }),
            'Last verified': <Verification task={task} />,
          }}
        />
        {conflicts.length > 0 && (
          <Table
            label="Datasets in conflict"
            rows={conflicts}
            keyOf={({ dataset }) => dataset}
            columns={[
              {
                title: 'Left behind',
                kind: 'main',
                cell: (conflict) => (
                  <>
                    {conflict.dataset}
                    <small class="line">{describeConflict(conflict)}</small>
                  </>
                ),
              },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (conflict) => <Repairs task={task} conflict={conflict} />,
              },
            ]}
          />
        )}
        {task.target_pools.length > 1 && <Pools task={task} />}
        <Actions task={task} />
      </div>
    </Dialog>
  );
}
