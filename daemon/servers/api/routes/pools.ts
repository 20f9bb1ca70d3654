import { z } from 'zod';
import type { PoolControl } from '../../../features/health/pools/control.js';
import { type Route, route } from '../route.js';
import { missingPool, pool, poolsState } from './pool-schemas.js';

export function poolRoutes(pools: PoolControl): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/pools/',
      level: 'audit',
      summary: "The pools of this daemon's host and those it misses, also while the database is down",
      response: z.object(poolsState).meta({ title: 'PoolList' }),
      async handle() {
        const { zfs, zfs_error, pools: imported, missing_pools } = await pools.state();
        return { zfs, zfs_error, pools: imported, missing_pools };
      },
    }),
    route({
      method: 'GET',
      path: '/api/pools/{pool}',
      level: 'audit',
      summary: 'One pool, imported or missing',
      response: z.union([pool, missingPool]),
      handle: ({ params }) => pools.find(params.pool),
    }),
    route({
      method: 'PATCH',
      path: '/api/pools/{pool}',
      level: 'admin',
      summary: 'Say whether a pool may be absent without an alert',
      body: z.strictObject({ removable: z.boolean() }),
      response: z.union([pool, missingPool]),
      async handle({ params, body }) {
        await pools.setRemovable(params.pool, body.removable);
        return pools.find(params.pool);
      },
    }),
    route({
      method: 'POST',
      path: '/api/pools/{pool}/forget',
      level: 'admin',
      summary: 'Forget a missing pool, along with its alerts',
      refusals: ['conflict'],
      handle: ({ params }) => pools.forget(params.pool),
    }),
    route({
      method: 'POST',
      path: '/api/pools/{pool}/scrub',
      level: 'admin',
      summary: 'Start a scrub, or resume the one that is paused',
      refusals: ['conflict', 'failedDependency'],
      async handle({ params }) {
        await pools.find(params.pool);
        await pools.scrub(params.pool);
      },
    }),
    route({
      method: 'POST',
      path: '/api/pools/{pool}/clear',
      level: 'admin',
      summary: "Reset the error counts of a pool's devices",
      refusals: ['failedDependency'],
      async handle({ params }) {
        await pools.find(params.pool);
        await pools.clearErrors(params.pool);
      },
    }),
  ];
}
