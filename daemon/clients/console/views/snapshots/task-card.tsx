import type { VNode } from 'preact';
import { useModels, useSession } from '../../data/hooks.js';
import type { Loaded } from '../../data/loader.js';
import type { Task } from '../../data/models.js';
import { Card } from '../../ui/layout.js';
import { When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { sortedBy } from '../../ui/text.js';

interface TaskCardProps<Row> {
  readonly title: string;
  readonly tasks: Loaded<readonly Row[]>;
  readonly sortBy: (task: Row) => string;
  readonly columns: readonly Column<Row>[];
  /** Shown only to an admin, on a host with ZFS. */
  readonly newButton: VNode;
  readonly empty: VNode;
}

/** The tasks of one kind. */
export function TaskCard<Row extends Task>(props: TaskCardProps<Row>): VNode {
  const { title, tasks, sortBy, columns, newButton, empty } = props;
  const { can, machineId } = useSession();
  const local = useModels('MachineState').data?.find(({ id }) => id === machineId);
  return (
    <Card title={title} actions={can('admin') && local?.zfs !== 'absent' && newButton}>
      <When loaded={tasks}>
        {(all) => (
          <Table
            label={title}
            rows={sortedBy(all, sortBy)}
            keyOf={({ id }) => id}
            columns={columns}
            empty={empty}
          />
        )}
      </When>
    </Card>
  );
}
