import { z } from 'zod';
import type { Inventory } from '../../../features/inventory/inventory.js';
import { MAX_LABEL_LENGTH, MAX_QUANTITY } from '../../../common/inventory-limits.js';
import type { PointJson } from '../../../features/inventory/points.js';
import { CHANGE_CAUSES, POINT_MODEL } from '../../../features/inventory/types.js';
import { intParam, label, timestamp } from '../fields.js';
import { jsonReply } from '../json-reply.js';
import { missing, modelRoutes } from '../model-routes.js';
import { type RawReply, type Route, route } from '../route.js';

const quantity = z.int().min(0).max(MAX_QUANTITY);
const note = z.string().trim().max(MAX_LABEL_LENGTH).default('').describe('Goes on record with the change');

const fields = z.object({
  name: label(MAX_LABEL_LENGTH),
  items: z
    .record(z.string().regex(/^[1-9]\d{0,14}$/), quantity)
    .default({})
    .describe('Item id to quantity. PATCH replaces the whole map'),
});

const schema = fields.extend({ id: z.int() });

const change = z
  .object({
    id: z.int(),
    changed_at: timestamp,
    username: z.string(),
    cause: z.enum(CHANGE_CAUSES),
    note: z.string(),
    point_id: z.int(),
    point_name: z.string(),
    item_id: z.int(),
    item_name: z.string(),
    old_quantity: quantity.nullable(),
    new_quantity: quantity.nullable(),
  })
  .meta({ title: 'InventoryChange' });

function pointReply(id: number, point: PointJson | undefined): RawReply {
  if (point === undefined) throw missing(POINT_MODEL.type, id);
  return jsonReply(point);
}

export function inventoryPointRoutes(inventory: Inventory): Route[] {
  const { points } = inventory;
  return [
    ...modelRoutes({
      path: '/api/inventory/',
      host: 'fleet',
      type: POINT_MODEL.type,
      schema,
      fields,
      readLevel: POINT_MODEL.level,
      writeLevel: 'plan',
      fieldLevels: { items: 'shop' },
      list: async () => jsonReply(await points.list()),
      get: async (id) => pointReply(id, await points.get(id)),
      create: async (point, { caller }) => jsonReply(await points.create(point, caller.username), 201),
      update: async (id, patch, { caller }) =>
        pointReply(id, await points.update(id, patch, caller.username)),
      remove: (id, { caller }) => points.remove(id, caller.username),
    }),
    route({
      method: 'POST',
      path: '/api/inventory/{id:int}/adjust',
      host: 'fleet',
      level: 'shop',
      summary: 'Change one quantity by a difference',
      body: z.object({ item_id: z.int().min(1), delta: z.int().min(-MAX_QUANTITY).max(MAX_QUANTITY), note }),
      response: schema,
      refusals: ['conflict'],
      async handle({ params: { id }, body, caller: { username } }) {
        return pointReply(
          id,
          await points.adjust(id, body.item_id, body.delta, { username, cause: 'adjust', note: body.note }),
        );
      },
    }),
    route({
      method: 'POST',
      path: '/api/inventory/{id:int}/count',
      host: 'fleet',
      level: 'shop',
      summary: 'Set one quantity',
      body: z.object({ item_id: z.int().min(1), quantity, note }),
      response: schema,
      async handle({ params: { id }, body, caller: { username } }) {
        return pointReply(
          id,
          await points.count(id, body.item_id, body.quantity, { username, cause: 'edit', note: body.note }),
        );
      },
    }),
    route({
      method: 'GET',
      path: '/api/inventory/history',
      host: 'fleet',
      level: POINT_MODEL.level,
      summary: 'List who changed which quantity and when, newest first',
      query: z.object({
        point_id: intParam(1).optional(),
        item_id: intParam(1).optional(),
        username: z.string().optional(),
        before: intParam(1).optional(),
        limit: intParam(1, 1000).default(100),
      }),
      response: z.object({ changes: z.array(change), next: z.int().nullable() }),
      handle: ({ query }) => inventory.history(query),
    }),
  ];
}
