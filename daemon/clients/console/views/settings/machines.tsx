import type { VNode } from 'preact';
import { useModels, useSession } from '../../data/hooks.js';
import { useIsFleet } from '../../data/hosts.js';
import { type Machine, MODEL_PATHS } from '../../data/models.js';
import { CheckField, LinesField, TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { EditAndDelete, Editor, NewButton } from '../../ui/model-actions.js';
import { Badge, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { sortedBy } from '../../ui/text.js';
import { Presence } from '../overview/machine.js';
import { JoinFleet } from './join-fleet.js';

function MachineEditor({ machine }: { machine?: Machine }): VNode {
  return (
    <Editor
      noun="machine"
      path={MODEL_PATHS.Machine}
      object={machine}
      fieldsOf={(entries) => ({
        name: entries.text('name'),
        description: entries.text('description'),
        archived: entries.isChecked('archived'),
      })}
    >
      <TextField label="Name" name="name" required value={machine?.name} />
      <LinesField label="Description" name="description" value={machine?.description} />
      <CheckField label="Archived: left out of the overview" name="archived" value={machine?.archived} />
    </Editor>
  );
}

function Actions({ machine }: { machine: Machine }): VNode {
  return (
    <EditAndDelete
      name={machine.name}
      path={`${MODEL_PATHS.Machine}${machine.id}`}
      editor={<MachineEditor machine={machine} />}
      consequence="Its alerts and its history go with it. To keep them, archive it instead."
    />
  );
}

function MachineList(): VNode {
  const mayEdit = useSession().can('plan');
  return (
    <Card title="Machines" actions={mayEdit && <NewButton dialog={<MachineEditor />}>New machine</NewButton>}>
      <p class="muted">
        Each daemon on this database enters its own host. Add others for custom alerts to refer to.
      </p>
      <When loaded={useModels('Machine')}>
        {(machines) => (
          <Table
            label="Machines"
            rows={sortedBy(machines, ({ name }) => name)}
            keyOf={({ id }) => id}
            columns={[
              {
                title: 'Machine',
                kind: 'main',
                cell: (machine) => [machine.name, <small class="line">{machine.description}</small>],
              },
              {
                title: 'Status',
                cell: (machine) =>
                  machine.archived ? <Badge tone="plain">Archived</Badge> : <Presence machine={machine} />,
              },
              mayEdit && {
                title: 'Actions',
                kind: 'actions',
                cell: (machine) => <Actions machine={machine} />,
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}

export function Machines(): VNode {
  const [isAdmin, isFleet] = [useSession().can('admin'), useIsFleet()];
  return (
    <>
      <MachineList />
      {isAdmin && !isFleet && <JoinFleet />}
    </>
  );
}
