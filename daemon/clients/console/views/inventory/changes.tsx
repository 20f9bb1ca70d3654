import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useQuery } from '../../data/hooks.js';
import { withQuery } from '../../data/query-string.js';
import { route } from '../../data/route.js';
import { Card, Pager } from '../../ui/layout.js';
import { Empty, When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import type { InventoryChange } from '../../data/models.js';

const CAUSES = { adjust: 'Adjusted', edit: 'Counted', import: 'Imported', delete: 'Deleted' };

const COLUMNS: readonly Column<InventoryChange>[] = [
  { title: 'Item', kind: 'main', cell: (change) => change.item_name },
  { title: 'Location', cell: (change) => change.point_name },
  {
    title: 'What',
    cell: ({ cause, username, note }) => [
      `${CAUSES[cause]} by ${username}`,
      <small class="line">{note}</small>,
    ],
  },
  {
    title: 'Quantity',
    kind: 'number',
    cell: (change) => `${change.old_quantity ?? 'none'} → ${change.new_quantity ?? 'none'}`,
  },
  { title: 'When', kind: 'number', cell: (change) => <Age time={change.changed_at} /> },
];

export function Changes(): VNode {
  const { before } = useCell(route).query;
  const loaded = useQuery(withQuery('/api/inventory/history', { before }), {
    staleOn: ['InventoryPoint'],
  });
  const empty = (
    <Empty icon="inventory" title="No changes yet">
      Every change of a quantity is recorded here, with who made it.
    </Empty>
  );
  return (
    <Card>
      <When loaded={loaded}>
        {({ changes, next }) => [
          <Table label="History" rows={changes} keyOf={({ id }) => id} columns={COLUMNS} empty={empty} />,
          <Pager next={next} />,
        ]}
      </When>
    </Card>
  );
}
