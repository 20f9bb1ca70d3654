import { z } from 'zod';
import type { Preserver } from '../../../features/replication/preserver.js';
import { MAX_FILE_LENGTH } from '../../../features/snapshots/sanoid/read.js';
import { type Route, route } from '../route.js';
import { prunePlan, snapshotScheduleFields } from './preserver-schemas.js';
import { TaskRoutes, ZFS_REFUSALS } from './task-routes.js';

/** For moving over from another tool: its configuration, and the snapshots that it left. */
export function snapshotAdoptionRoutes(preserver: Preserver): Route[] {
  const { schedules } = preserver;
  const tasks = new TaskRoutes(preserver, 'snapshot', '/api/snapshot_schedules/');
  return [
    route({
      method: 'POST',
      path: '/api/snapshot_schedules/{id:int}/adopt',
      host: tasks.owner,
      level: 'admin',
      summary: 'Adopt existing snapshots for pruning; without confirm, only preview that',
      body: z.strictObject({
        pattern: z.string().min(1).max(255).describe('For the part after the @, with * and ?'),
        confirm: z.string().max(100).optional().describe('From the preview'),
      }),
      response: prunePlan
        .extend({ matched: z.int(), confirm: z.string(), adopted: z.boolean() })
        .meta({ title: 'SnapshotAdoption' }),
      refusals: ZFS_REFUSALS,
      audit: {
        values: ({ body }) => ({ pattern: body.pattern, preview: body.confirm === undefined }),
        show: ['pattern'],
      },
      handle: async ({ params, body: { pattern, confirm } }) => ({
        ...(await schedules.adopt(await tasks.own(params.id), pattern, confirm)),
        adopted: confirm !== undefined,
      }),
    }),
    route({
      method: 'POST',
      path: '/api/snapshot_schedules/import_sanoid',
      level: 'admin',
      summary: 'Make snapshot schedules from a sanoid.conf',
      body: z.strictObject({ text: z.string().max(MAX_FILE_LENGTH), dry_run: z.boolean().default(false) }),
      response: z
        .object({
          schedules: z.array(snapshotScheduleFields),
          notes: z
            .array(z.object({ line: z.int(), reason: z.string() }))
            .describe('What is not carried over'),
        })
        .meta({ title: 'SanoidImport' }),
      refusals: ZFS_REFUSALS,
      async handle({ body, locale }) {
        const { importSanoid } = await import('../../../features/snapshots/sanoid/import.js');
        const made = await importSanoid(schedules, body.text, body.dry_run);
        return {
          schedules: made.schedules.map(({ definition }) => definition),
          notes: made.notes.map(({ line, reason }) => ({ line, reason: locale.text(reason) })),
        };
      },
    }),
  ];
}
