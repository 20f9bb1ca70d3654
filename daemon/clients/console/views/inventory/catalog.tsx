import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useModels } from '../../data/hooks.js';
import type { Loaded } from '../../data/loader.js';
import type { InventoryItem, InventoryPoint } from '../../data/models.js';
import { Badge } from '../../ui/status.js';
import { matches, sortedBy } from '../../ui/text.js';

export interface Catalog {
  /** Both by name. */
  readonly items: readonly InventoryItem[];
  readonly points: readonly InventoryPoint[];
  /** What all points together hold of an item. */
  readonly totalOf: (item: InventoryItem) => number;
  readonly isLow: (item: InventoryItem) => boolean;
}

export function useCatalog(): Loaded<Catalog> {
  const [items, points] = [useModels('InventoryItem'), useModels('InventoryPoint')];
  const sortedItems = useMemo(() => items.data && sortedBy(items.data, ({ name }) => name), [items.data]);
  const data = useMemo(() => {
    if (sortedItems === undefined || points.data === undefined) return undefined;
    const totals = new Map<number, number>();
    for (const [id, quantity] of points.data.flatMap((point) => Object.entries(point.items))) {
      totals.set(Number(id), (totals.get(Number(id)) ?? 0) + quantity);
    }
    const totalOf = ({ id }: InventoryItem): number => totals.get(id) ?? 0;
    const isLow = (item: InventoryItem): boolean => totalOf(item) < item.min_on_hand_qty;
    return { items: sortedItems, points: sortedBy(points.data, ({ name }) => name), totalOf, isLow };
  }, [sortedItems, points.data]);
  return { data, error: items.error ?? points.error };
}

export function matchesItem(search: string, { name, part_number, brand, type }: InventoryItem): boolean {
  return matches(search, name, part_number, brand, type);
}

export function ItemName({ item, isLow }: { item: InventoryItem; isLow: boolean }): VNode {
  return (
    <>
      {item.name} {isLow && <Badge tone="warn">Low</Badge>}
      <small class="line">{[item.brand, item.part_number, item.type].filter(Boolean).join(' · ')}</small>
    </>
  );
}
