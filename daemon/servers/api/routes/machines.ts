import { z } from 'zod';
import { MACHINE_MODEL, type Machines } from '../../../features/machines/machines.js';
import { label, timestamp } from '../fields.js';
import { modelRoutes } from '../model-routes.js';
import type { Route } from '../route.js';

export function machineRoutes(machines: Machines): Route[] {
  return modelRoutes({
    path: '/api/machines/',
    host: 'fleet',
    type: MACHINE_MODEL.type,
    schema: z.object({
      id: z.int(),
      name: z.string(),
      description: z.string(),
      archived: z.boolean(),
      online: z.boolean().nullable().describe('Whether its daemon is heard from; null without a daemon'),
      silent_since: timestamp.nullable(),
    }),
    fields: z.object({
      name: label(),
      description: z.string().max(10_000).default(''),
      archived: z.boolean().default(false),
    }),
    readLevel: MACHINE_MODEL.level,
    writeLevel: 'plan',
    list: () => machines.list(),
    get: (id) => machines.get(id),
    create: (fields) => machines.create(fields),
    update: (id, patch) => machines.update(id, patch),
    remove: (id) => machines.remove(id),
  });
}
