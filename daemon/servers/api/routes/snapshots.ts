import { z } from 'zod';
import { comment, datasetName, snapshotLabel } from '../../../features/snapshots/fields.js';
import type { Preserver } from '../../../features/replication/preserver.js';
import { describeDatasets, describeSnapshots } from '../../../features/snapshots/catalog.js';
import { flagParam, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';
import { ZFS_REFUSALS } from './task-routes.js';

const dataset = z
  .object({
    name: z.string(),
    type: z.enum(['filesystem', 'volume']),
    mountpoint: z.string().nullable(),
    used_bytes: z.number(),
    available_bytes: z.number(),
    used_by_snapshots_bytes: z.number(),
    is_copy: z.boolean().describe('Whether replication made it'),
    schedule_ids: z.array(z.int()).describe('The schedules that take its snapshots by the clock'),
    copies: z.array(z.object({ task_id: z.int(), target: z.string(), snapshot_at: timestamp.nullable() })),
  })
  .meta({ title: 'Dataset' });

const snapshot = z
  .object({
    name: z.string(),
    dataset: z.string(),
    snapshot: z.string().describe('The part of the name after the @'),
    guid: z.string(),
    created: timestamp,
    used_bytes: z.number(),
    referenced_bytes: z.number(),
    comment: z.string(),
    held: z.boolean(),
    schedule_id: z.int().nullable().describe('The schedule that made it and will prune it'),
  })
  .meta({ title: 'Snapshot' });

/** This host's datasets and snapshots. ZFS holds them, so they are no stored models and have no ids. */
export function snapshotRoutes({ snapshots, tasks, settings }: Preserver): Route[] {
  const common = { path: '/api/snapshots/', refusals: ZFS_REFUSALS } as const;
  return [
    route({
      ...common,
      method: 'GET',
      path: '/api/datasets/',
      level: 'audit',
      summary: 'List the file systems and volumes of this host',
      response: z.object({ datasets: z.array(dataset) }),
      handle: async () => ({ datasets: await describeDatasets(tasks.all(), settings) }),
    }),
    route({
      ...common,
      method: 'GET',
      level: 'audit',
      summary: "List a dataset's snapshots, oldest first",
      query: z.object({ dataset: datasetName, recursive: flagParam }),
      response: z.object({ snapshots: z.array(snapshot) }),
      handle: async ({ query }) => ({
        snapshots: await describeSnapshots(query.dataset, query.recursive, tasks.ofKind('snapshot')),
      }),
    }),
    route({
      ...common,
      method: 'POST',
      level: 'admin',
      summary: 'Take a snapshot that no schedule prunes',
      body: z.object({
        dataset: datasetName,
        snapshot: snapshotLabel.optional().describe('manual-<UTC time> unless given'),
        comment: comment.optional(),
        recursive: z.boolean().default(false),
      }),
      status: 201,
      response: z.object({ name: z.string() }),
      handle: async ({ body }) => ({ name: await snapshots.create({ ...body, label: body.snapshot }) }),
    }),
    route({
      ...common,
      method: 'DELETE',
      level: 'admin',
      summary: 'Destroy a snapshot',
      query: z.object({ dataset: datasetName, snapshot: snapshotLabel, recursive: flagParam }),
      handle: ({ query }) => snapshots.remove(query.dataset, query.snapshot, query.recursive),
    }),
    route({
      ...common,
      method: 'POST',
      path: '/api/snapshots/revert',
      level: 'admin',
      summary: 'Roll a dataset back to a snapshot. Destroying newer snapshots needs force',
      body: z.object({ dataset: datasetName, snapshot: snapshotLabel, force: z.boolean().default(false) }),
      response: z.object({ destroyed: z.array(z.string()) }),
      handle: async ({ body }) => ({
        destroyed: await snapshots.revert(body.dataset, body.snapshot, body.force),
      }),
    }),
  ];
}
