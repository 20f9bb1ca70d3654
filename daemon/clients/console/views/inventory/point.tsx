import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { saveResponse } from '../../data/download.js';
import { useSession } from '../../data/hooks.js';
import { type InventoryPoint, MODEL_PATHS } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { SearchBox, TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { EditAndDelete, Editor } from '../../ui/model-actions.js';
import { Empty } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { type Catalog, ItemName, matchesItem } from './catalog.js';
import { DropZone } from './drop-zone.js';
import { ImportDialog } from './import.js';
import { AddItem, Quantity } from './quantity.js';

const PATH = MODEL_PATHS.InventoryPoint;

export function PointEditor({
  point,
  onCreated,
}: {
  point?: InventoryPoint;
  onCreated?: (id: number) => void;
}): VNode {
  return (
    <Editor
      noun="location"
      path={PATH}
      object={point}
      onCreated={onCreated}
      fieldsOf={(entries) => ({ name: entries.text('name') })}
    >
      <TextField label="Name" name="name" required value={point?.name} placeholder="Rack 4, top shelf" />
    </Editor>
  );
}

function Actions({ point }: { point: InventoryPoint }): VNode {
  const { client, can } = useSession();
  const download = async (format: string): Promise<void> =>
    saveResponse(await client.request('GET', `${PATH}${point.id}/export?format=${format}`));
  return (
    <>
      {['csv', 'xlsx'].map((format) => (
        <Button
          key={format}
          icon="download"
          label={`Export as ${format.toUpperCase()}`}
          onClick={() => download(format)}
        >
          {format.toUpperCase()}
        </Button>
      ))}
      {can('plan') && (
        <EditAndDelete
          name={point.name}
          path={`${PATH}${point.id}`}
          editor={<PointEditor point={point} />}
          consequence="Its quantities go with it. The items and the history stay."
        />
      )}
    </>
  );
}

export function PointCard({ point, catalog }: { point: InventoryPoint; catalog: Catalog }): VNode {
  const mayCount = useSession().can('shop');
  const { search = '' } = useCell(route).query;
  const { items, totalOf, isLow } = catalog;
  const empty = search ? (
    <Empty icon="inventory" title="No item here matches" />
  ) : (
    <Empty icon="inventory" title="Nothing is stocked here yet">
      {mayCount && 'Import a sheet with the columns Name and Quantity, or add items one at a time.'}
    </Empty>
  );
  return (
    <Card title={point.name} actions={<Actions point={point} />}>
      {mayCount && <DropZone onFile={(file) => openDialog(<ImportDialog point={point} file={file} />)} />}
      <div class="filters">
        <SearchBox label="Search here" value={search} onChange={(text) => setQuery({ search: text })} />
        {mayCount && (
          <Button icon="plus" onClick={() => openDialog(<AddItem point={point} items={items} />)}>
            Add an item
          </Button>
        )}
      </div>
      <Table
        label="Stock"
        rows={items.filter((item) => item.id in point.items && matchesItem(search, item))}
        keyOf={({ id }) => id}
        empty={empty}
        columns={[
          { title: 'Item', kind: 'main', cell: (item) => <ItemName item={item} isLow={isLow(item)} /> },
          { title: 'Here', kind: 'number', cell: (item) => <Quantity point={point} item={item} /> },
          { title: 'In all locations', kind: 'number', cell: (item) => totalOf(item).toLocaleString('en') },
          { title: 'Minimum', kind: 'number', cell: (item) => item.min_on_hand_qty || '–' },
        ]}
      />
    </Card>
  );
}
