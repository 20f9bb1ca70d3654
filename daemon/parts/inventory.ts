import type { Alerts } from '../alerts/types.js';
import { inventoryFileRoutes } from '../api/routes/inventory-files.js';
import { inventoryItemRoutes } from '../api/routes/inventory-items.js';
import { inventoryPointRoutes } from '../api/routes/inventory-points.js';
import type { Api } from '../api/types.js';
import type { Core } from '../core.js';
import type { SpareDiskHook } from '../health/types.js';
import { Inventory } from '../inventory/inventory.js';

interface EarlierParts extends Partial<SpareDiskHook> {
  readonly api: Api;
  readonly alerts: Alerts;
}

export function startInventory(core: Core, parts: EarlierParts): Promise<object> {
  const inventory = new Inventory(core.store, parts.alerts);
  parts.api.addRoutes([
    ...inventoryPointRoutes(inventory),
    ...inventoryItemRoutes(inventory.items),
    ...inventoryFileRoutes(inventory),
  ]);
  parts.useSpareDisks?.(() => inventory.spareDisks());
  return Promise.resolve({});
}
