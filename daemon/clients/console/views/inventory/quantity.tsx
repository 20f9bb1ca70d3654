import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useSession } from '../../data/hooks.js';
import { type InventoryItem, type InventoryPoint, MODEL_PATHS } from '../../data/models.js';
import { Button, showFailure } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { NumberField, SelectField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Notice } from '../../ui/status.js';
import { matchesItem } from './catalog.js';

const MAX_CHOICES = 200;

interface Place {
  readonly point: InventoryPoint;
  readonly item: InventoryItem;
}

function useCount(point: InventoryPoint): (itemId: number | null, entries: Entries) => Promise<unknown> {
  const { client } = useSession();
  return (itemId, entries) =>
    client.api('POST', `${MODEL_PATHS.InventoryPoint}${point.id}/count`, {
      // The form requires both, and the daemon refuses a NaN, which is sent as null.
      item_id: itemId ?? NaN,
      quantity: entries.number('quantity') ?? NaN,
      note: entries.text('note'),
    });
}

function CountFields({ quantity }: { quantity: number | undefined }): VNode {
  return (
    <>
      <NumberField label="Quantity" name="quantity" required value={quantity} />
      <TextField label="Note" name="note" hint="Optional. It goes into the history." />
    </>
  );
}

function Count({ point, item }: Place): VNode {
  const save = useCount(point);
  return (
    <FormDialog
      title={`${item.name} at ${point.name}`}
      submit="Save"
      onSubmit={(entries) => save(item.id, entries)}
    >
      <CountFields quantity={point.items[item.id]} />
    </FormDialog>
  );
}

export function AddItem({ point, items }: { point: InventoryPoint; items: readonly InventoryItem[] }): VNode {
  const save = useCount(point);
  const [search, setSearch] = useState('');
  const absent = items.filter(({ id }) => !(id in point.items));
  const choices = absent
    .filter((item) => matchesItem(search, item))
    .slice(0, MAX_CHOICES)
    .map(({ id, name, part_number: part }) => [String(id), part ? `${name} (${part})` : name] as const);
  return (
    <FormDialog
      title={`Add an item to ${point.name}`}
      submit="Add"
      isBlocked={choices.length === 0}
      onInput={(entries) => setSearch(entries.text('search'))}
      onSubmit={(entries) => save(entries.number('item'), entries)}
    >
      {absent.length === 0 ? (
        <Notice tone="plain">
          No other item is known. New ones are made under <a href="#/inventory/items">Items</a>, or by an
          import.
        </Notice>
      ) : (
        <>
          {absent.length > MAX_CHOICES && <TextField label="Narrow the list" name="search" />}
          <SelectField label="Item" name="item" required choices={choices} />
          <CountFields quantity={1} />
        </>
      )}
    </FormDialog>
  );
}

export function Quantity({ point, item }: Place): VNode {
  const { client, can } = useSession();
  const quantity = point.items[item.id] ?? 0;
  const shown = quantity.toLocaleString('en');
  if (!can('shop')) return <>{shown}</>;
  // By a difference and without waiting, so that quick clicks and those of colleagues all count.
  const adjust = (delta: number): void =>
    void client
      .api('POST', `${MODEL_PATHS.InventoryPoint}${point.id}/adjust`, { item_id: item.id, delta })
      .catch(showFailure);
  return (
    <span class="stepper">
      <Button
        icon="minus"
        label={`Take one ${item.name}`}
        disabled={quantity === 0}
        onClick={() => adjust(-1)}
      />
      <Button
        look="quiet"
        label={`${shown} of ${item.name}: set the quantity`}
        onClick={() => openDialog(<Count point={point} item={item} />)}
      >
        {shown}
      </Button>
      <Button icon="plus" label={`Add one ${item.name}`} onClick={() => adjust(1)} />
    </span>
  );
}
