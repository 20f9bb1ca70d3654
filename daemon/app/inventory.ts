import type { Alerts } from '../features/alerts/types.js';
import { inventoryFileRoutes } from '../servers/api/routes/inventory-files.js';
import { inventoryItemRoutes } from '../servers/api/routes/inventory-items.js';
import { inventoryPointRoutes } from '../servers/api/routes/inventory-points.js';
import type { Api } from '../servers/api/types.js';
import type { Core } from './core.js';
import { Inventory } from '../features/inventory/inventory.js';

interface Deps {
  readonly api: Api;
  readonly alerts: Alerts;
}

export function startInventory(core: Core, deps: Deps): Promise<object> {
  const inventory = new Inventory(core.store, deps.alerts);
  deps.api.addRoutes([
    ...inventoryPointRoutes(inventory),
    ...inventoryItemRoutes(inventory.items),
    ...inventoryFileRoutes(inventory),
  ]);
  return Promise.resolve({});
}
