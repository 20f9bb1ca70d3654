import { Readable } from 'node:stream';
import { z } from 'zod';
import { comment, datasetName, snapshotLabel } from '../../../features/snapshots/fields.js';
import type { Preserver } from '../../../features/replication/preserver.js';
import { describeDatasets, pageOfSnapshots } from '../../../features/snapshots/catalog.js';
import { MAX_PAGE_SIZE, type Page } from '../../../features/snapshots/pages.js';
import { flagParam, intParam, timestamp } from '../fields.js';
import { JSON_HEADERS } from '../replies.js';
import { RawReply, type Route, route } from '../route.js';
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

const PIECE_BYTES = 2 ** 18;

/** A full page has 50 MB, so it is neither parsed nor copied here. */
function replyWith({ older, json }: Page): RawReply {
  function* pieces(): Generator<Buffer> {
    yield Buffer.from(`{"older":${older},"snapshots":`);
    for (let at = 0; at < json.byteLength; at += PIECE_BYTES)
      yield Buffer.copyBytesFrom(new Uint8Array(json), at, PIECE_BYTES);
    yield Buffer.from('}');
  }
  const body =
    json.byteLength > PIECE_BYTES
      ? Readable.from(pieces(), { objectMode: false })
      : Buffer.concat([...pieces()]);
  return new RawReply({ status: 200, headers: JSON_HEADERS, body });
}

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
      query: z.object({
        dataset: datasetName,
        recursive: flagParam,
        limit: intParam(1, MAX_PAGE_SIZE).default(MAX_PAGE_SIZE).describe('Only so many of the newest'),
        before: z
          .string()
          .max(255)
          .optional()
          .describe('Only those older than the snapshot of this full name'),
      }),
      response: z.object({
        snapshots: z.array(snapshot),
        older: z.int().describe('How many come before the first. Give its name as before to get them'),
      }),
      handle: async ({ query: { limit, ...query } }) =>
        replyWith(await pageOfSnapshots({ ...query, size: limit }, tasks.ofKind('snapshot'))),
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
      response: z.object({ destroyed: z.array(z.string()).describe('The oldest 200,000 at most') }),
      handle: async ({ body }) => ({
        destroyed: await snapshots.revert(body.dataset, body.snapshot, body.force),
      }),
    }),
  ];
}
