import { z } from 'zod';
import { retention } from '../../../features/snapshots/fields.js';
import type { Preserver } from '../../../features/replication/preserver.js';
import { type Route, route } from '../route.js';
import { TaskRoutes, ZFS_REFUSALS } from './task-routes.js';
import * as schemas from './preserver-schemas.js';

function snapshotScheduleRoutes(preserver: Preserver): Route[] {
  const { schedules } = preserver;
  const tasks = new TaskRoutes(preserver, 'snapshot', '/api/snapshot_schedules/');
  return [
    ...tasks.routes({
      schema: schemas.snapshotSchedule,
      fields: schemas.snapshotScheduleFields,
      create: async (fields) => tasks.view(await schedules.create('snapshot', fields)),
      async update(id, patch) {
        const schedule = await schedules.update(await tasks.own(id), patch);
        // The change is stored, so a pool that cannot be listed is no reason to fail.
        const plan = patch.retention && (await schedules.dryRun(schedule).catch(() => undefined));
        return { ...tasks.view(schedule), next_run_destroys: plan?.next_run_destroys };
      },
      remove: async (id) => schedules.remove(await tasks.own(id)).then(() => true),
    }),
    route({
      method: 'POST',
      path: '/api/snapshot_schedules/{id:int}/dry_run',
      host: tasks.owner,
      level: 'audit',
      summary: "Show what pruning would keep and destroy, under the schedule's retention or the one given",
      body: z.object({ retention: retention.optional() }).default({}),
      response: schemas.prunePlan,
      refusals: ZFS_REFUSALS,
      handle: async ({ params, body }) => schedules.dryRun(await tasks.own(params.id), body.retention),
    }),
  ];
}

function scrubScheduleRoutes(preserver: Preserver): Route[] {
  const { schedules } = preserver;
  const tasks = new TaskRoutes(preserver, 'scrub', '/api/scrub_schedules/');
  return tasks.routes({
    schema: schemas.scrubSchedule,
    fields: schemas.scrubScheduleFields,
    create: async ({ pool, ...fields }) =>
      tasks.view(await schedules.create('scrub', { ...fields, dataset: pool })),
    update: async (id, { pool, ...patch }) =>
      tasks.view(
        await schedules.update(await tasks.own(id), pool === undefined ? patch : { ...patch, dataset: pool }),
      ),
    remove: async (id) => schedules.remove(await tasks.own(id)).then(() => true),
  });
}

export function taskRoutes(preserver: Preserver): Route[] {
  return [...snapshotScheduleRoutes(preserver), ...scrubScheduleRoutes(preserver)];
}
