import { z } from 'zod';
import type { Items } from '../../../features/inventory/items.js';
import {
  MAX_LABEL_LENGTH,
  MAX_NOTES_LENGTH,
  MAX_PRICE,
  MAX_QUANTITY,
} from '../../../common/inventory-limits.js';
import { ITEM_MODEL } from '../../../features/inventory/types.js';
import { idMapOf, label } from '../fields.js';
import { jsonReply } from '../json-reply.js';
import { modelRoutes } from '../model-routes.js';
import { type Route, route } from '../route.js';

const optionalLabel = z.string().trim().max(MAX_LABEL_LENGTH).default('');

const fields = z.object({
  name: label(MAX_LABEL_LENGTH),
  part_number: optionalLabel,
  brand: optionalLabel,
  type: optionalLabel.describe('The alert for a failed disk lists the items of the type `disk`'),
  notes: z.string().max(MAX_NOTES_LENGTH).default(''),
  price: z.number().min(0).max(MAX_PRICE).nullable().default(null),
  min_on_hand_qty: z
    .int()
    .min(0)
    .max(MAX_QUANTITY)
    .default(0)
    .describe('An alert is raised while all points together hold less'),
});

const schema = fields.extend({ id: z.int() });

export function inventoryItemRoutes(items: Items): Route[] {
  return [
    ...modelRoutes({
      path: '/api/inventory_items/',
      host: 'fleet',
      type: ITEM_MODEL.type,
      schema,
      fields,
      readLevel: ITEM_MODEL.level,
      writeLevel: 'plan',
      list: async () => jsonReply(await items.list()),
      get: (id) => items.get(id),
      create: (item) => items.create(item),
      update: (id, patch) => items.update(id, patch),
      remove: (id, { caller }) => items.remove(id, caller.username),
    }),
    route({
      method: 'GET',
      path: '/api/inventory_items/low',
      host: 'fleet',
      level: ITEM_MODEL.level,
      summary: 'List the items that are below their minimum',
      response: idMapOf(schema),
      handle: async () => jsonReply(await items.list(true)),
    }),
  ];
}
