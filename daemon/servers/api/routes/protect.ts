import { z } from 'zod';
import type { Preserver } from '../../../features/replication/preserver.js';
import { COPY_RETENTION, protect } from '../../../features/replication/protect.js';
import { datasetName } from '../../../features/snapshots/fields.js';
import { type Route, route } from '../route.js';
import { replicationFields } from './replication-schemas.js';
import { ZFS_REFUSALS } from './task-routes.js';

const copyFields = replicationFields.omit({ dataset: true, direction: true, recursive: true, exclude: true });

export function protectRoutes(preserver: Preserver): Route[] {
  return [
    route({
      method: 'POST',
      path: '/api/datasets/protect',
      level: 'admin',
      summary: 'Protect a dataset, with snapshots, a scrub and optionally a copy',
      body: z.strictObject({
        dataset: datasetName,
        copy: z
          .strictObject({
            ...copyFields.shape,
            target_retention: copyFields.shape.target_retention.unwrap().default(COPY_RETENTION),
          })
          .optional(),
      }),
      response: z.object({
        snapshot_schedule_id: z.int(),
        scrub_schedule_id: z.int(),
        replication_task_id: z.int().nullable(),
      }),
      refusals: ZFS_REFUSALS,
      async handle({ body: { dataset, copy }, caller }) {
        const request = copy && {
          ...copy,
          dataset,
          direction: 'push' as const,
          recursive: true,
          exclude: [],
        };
        const made = await protect(preserver, dataset, request, caller.username);
        return {
          snapshot_schedule_id: made.schedule.id,
          scrub_schedule_id: made.scrub.id,
          replication_task_id: made.copy?.id ?? null,
        };
      },
    }),
  ];
}
