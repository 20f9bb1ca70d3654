import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useSession } from '../../data/hooks.js';
import { type InventoryItem, MODEL_PATHS } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { LinesField, NumberField, Picker, SearchBox, TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { EditAndDelete, Editor, NewButton } from '../../ui/model-actions.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { type Catalog, ItemName, matchesItem, useCatalog } from './catalog.js';

const PATH = MODEL_PATHS.InventoryItem;
const TEXT_FIELDS = ['name', 'part_number', 'brand', 'type', 'notes'];

function ItemEditor({ item }: { item?: InventoryItem }): VNode {
  return (
    <Editor
      noun="item"
      path={PATH}
      object={item}
      fieldsOf={(entries) => ({
        ...Object.fromEntries(TEXT_FIELDS.map((name) => [name, entries.text(name)])),
        price: entries.number('price'),
        min_on_hand_qty: entries.number('minimum') ?? 0,
      })}
    >
      <TextField label="Name" name="name" required value={item?.name} />
      <div class="columns">
        <TextField label="Part number" name="part_number" value={item?.part_number} />
        <TextField label="Brand" name="brand" value={item?.brand} />
      </div>
      <TextField
        label="Type"
        name="type"
        value={item?.type}
        suggestions={['disk', 'HDD', 'SSD', 'NVMe']}
        hint="The alert for a failed disk says where items of the type disk, drive, HDD, SSD or NVMe are."
      />
      <div class="columns">
        <NumberField
          label="Minimum"
          name="minimum"
          value={item?.min_on_hand_qty}
          hint="Less than this raises an alert."
        />
        <NumberField label="Price" name="price" hasFraction value={item?.price} />
      </div>
      <LinesField label="Notes" name="notes" value={item?.notes} />
    </Editor>
  );
}

function ItemTable({ catalog: { items, points, totalOf, isLow } }: { catalog: Catalog }): VNode {
  const { search = '', low } = useCell(route).query;
  const placesOf = ({ id }: InventoryItem): string =>
    points.flatMap(({ name, items: held }) => (held[id] ? `${name} (${held[id]})` : [])).join(', ');
  return (
    <Table
      label="Items"
      rows={items.filter((item) => (!low || isLow(item)) && matchesItem(search, item))}
      keyOf={({ id }) => id}
      empty={
        <Empty icon="inventory" title={items.length > 0 ? 'No item matches' : 'No items yet'}>
          {items.length === 0 &&
            'An item is a kind of spare part. An import under Stock can make them all from a spreadsheet.'}
        </Empty>
      }
      columns={[
        { title: 'Item', kind: 'main', cell: (item) => <ItemName item={item} isLow={isLow(item)} /> },
        { title: 'Where', cell: (item) => placesOf(item) || '–' },
        { title: 'In stock', kind: 'number', cell: (item) => totalOf(item).toLocaleString('en') },
        { title: 'Minimum', kind: 'number', cell: (item) => item.min_on_hand_qty || '–' },
        {
          title: 'Price',
          kind: 'number',
          cell: ({ price }) => price?.toLocaleString('en', { minimumFractionDigits: 2 }) ?? '–',
        },
        useSession().can('plan') && {
          title: 'Actions',
          kind: 'actions',
          cell: (item) => (
            <EditAndDelete
              name={item.name}
              path={`${PATH}${item.id}`}
              editor={<ItemEditor item={item} />}
              consequence="It is taken out of every location. Its history stays."
            />
          ),
        },
      ]}
    />
  );
}

export function Items(): VNode {
  const { search, low } = useCell(route).query;
  return (
    <Card>
      <div class="filters">
        <SearchBox label="Search items" value={search} onChange={(text) => setQuery({ search: text })} />
        <Picker
          label="Stock level"
          value={low}
          onChange={(chosen) => setQuery({ low: chosen })}
          choices={[
            ['', 'All items'],
            ['1', 'Below their minimum'],
          ]}
        />
        {useSession().can('plan') && <NewButton dialog={<ItemEditor />}>New item</NewButton>}
      </div>
      <When loaded={useCatalog()}>{(catalog) => <ItemTable catalog={catalog} />}</When>
    </Card>
  );
}
