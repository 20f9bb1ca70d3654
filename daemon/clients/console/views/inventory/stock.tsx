import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useSession } from '../../data/hooks.js';
import { go, route } from '../../data/route.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { Empty, When } from '../../ui/status.js';
import { count } from '../../ui/text.js';
import { type Catalog, useCatalog } from './catalog.js';
import { PointCard, PointEditor } from './point.js';

function hrefOf(id: number): string {
  return `#/inventory/stock/${id}`;
}

function Points({ catalog }: { catalog: Catalog }): VNode {
  const { points } = catalog;
  const chosenId = Number(useCell(route).path[2]);
  const chosen = points.find(({ id }) => id === chosenId) ?? points[0];
  const add = useSession().can('plan') && (
    <NewButton dialog={<PointEditor onCreated={(id) => go(hrefOf(id))} />}>New location</NewButton>
  );
  if (chosen === undefined) {
    return (
      <Card>
        <Empty icon="inventory" title="No locations yet" action={add}>
          A location is a shelf, rack or site that holds spare parts. Once there is one, drop a spreadsheet on
          it to fill it.
        </Empty>
      </Card>
    );
  }
  return (
    <div class="beside">
      <nav class="points" aria-label="Locations">
        {points.map(({ id, name, items }) => (
          <a key={id} href={hrefOf(id)} aria-current={id === chosen.id && 'page'}>
            {name}
            <small class="line">{count(Object.keys(items).length, 'item')}</small>
          </a>
        ))}
        {add}
      </nav>
      <PointCard key={chosen.id} point={chosen} catalog={catalog} />
    </div>
  );
}

export function Stock(): VNode {
  return <When loaded={useCatalog()}>{(catalog) => <Points catalog={catalog} />}</When>;
}
