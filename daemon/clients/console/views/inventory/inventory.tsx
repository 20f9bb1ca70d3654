import type { VNode } from 'preact';
import { TabbedPage } from '../../ui/layout.js';
import { Changes } from './changes.js';
import { Items } from './items.js';
import { Stock } from './stock.js';

export function Inventory(): VNode {
  return (
    <TabbedPage
      title="Inventory"
      tabs={[
        { name: 'stock', label: 'Stock', View: Stock },
        { name: 'items', label: 'Items', View: Items },
        { name: 'history', label: 'History', View: Changes },
      ]}
    />
  );
}
