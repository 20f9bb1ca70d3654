import { z } from 'zod';
import { toJobObject } from '../../../features/jobs/model.js';
import { ENTRY_TYPES } from '../../../features/restore/entries.js';
import { CHANGES } from '../../../features/restore/folder-page.js';
import type { SnapshotFiles } from '../../../features/restore/snapshot-files.js';
import { datasetName, snapshotLabel } from '../../../features/snapshots/fields.js';
import { intParam, timestamp } from '../fields.js';
import { download, type Route, route } from '../route.js';
import { jobSchema } from './job-schemas.js';
import { ZFS_REFUSALS } from './task-routes.js';

const MAX_PATH_LENGTH = 4096;
const MAX_PAGE_SIZE = 1000;

const path = z.string().min(1).max(MAX_PATH_LENGTH);
const address = {
  path: path.describe("A path of the host or, with dataset, one from that dataset's top"),
  dataset: datasetName.optional(),
};
const facts = {
  type: z.enum(ENTRY_TYPES),
  size_bytes: z.number(),
  modified: z.number().describe('UNIX time in seconds'),
};

const fileVersion = z
  .object({
    ...facts,
    version: z.string().describe('Equal for the same version, also on another page'),
    snapshot: z.string().describe('The newest snapshot that has it'),
    created: timestamp,
    snapshot_count: z.int(),
    is_current: z.boolean(),
  })
  .meta({ title: 'FileVersion' });

const folderEntry = z
  .object({ name: z.string(), ...facts, change: z.enum(CHANGES).describe('What has become of it since') })
  .meta({ title: 'FolderEntry' });

/** They read any file of the host, so all are for admins. */
export function snapshotFileRoutes(files: SnapshotFiles): Route[] {
  const common = { level: 'admin', refusals: ZFS_REFUSALS } as const;
  const show = ['path', 'to', 'snapshot'];
  return [
    route({
      ...common,
      method: 'GET',
      path: '/api/snapshots/versions',
      summary: 'List the distinct versions of a file or folder, newest first',
      query: z.object({
        ...address,
        before: snapshotLabel.optional().describe('The `next` of the page before'),
      }),
      response: z.object({
        dataset: z.string(),
        path: z.string(),
        versions: z.array(fileVersion),
        next: z.string().nullable(),
      }),
      handle: ({ query }) => files.versions(query, query.before),
    }),
    route({
      ...common,
      method: 'GET',
      path: '/api/snapshots/files',
      summary: 'List a folder of a snapshot, with what has changed since',
      query: z.object({
        ...address,
        snapshot: snapshotLabel,
        after: z.string().max(1024).optional().describe('The `next` of the page before'),
        limit: intParam(1, MAX_PAGE_SIZE).default(200),
      }),
      response: z.object({ entries: z.array(folderEntry), next: z.string().nullable() }),
      handle: ({ query }) => files.list(query, query.snapshot, query.after, query.limit),
    }),
    route({
      ...common,
      method: 'POST',
      path: '/api/snapshots/download',
      summary: 'Download a file from a snapshot',
      body: z.strictObject({ ...address, snapshot: snapshotLabel }),
      produces: ['application/octet-stream'],
      audit: { object: ({ body }) => body.path, show },
      async handle({ body }) {
        const { name, stream } = await files.download(body, body.snapshot);
        return download(name, 'application/octet-stream', stream);
      },
    }),
    route({
      ...common,
      method: 'POST',
      path: '/api/snapshots/restore',
      summary: 'Restore a file or folder from a snapshot, as a job',
      body: z.strictObject({
        ...address,
        snapshot: snapshotLabel.optional().describe('The newest that has it, unless given'),
        to: path.optional().describe('The path that it gets, in place of its own'),
        overwrite: z.boolean().default(false),
      }),
      status: 201,
      response: jobSchema,
      audit: { object: ({ body }) => body.path, show },
      handle: async ({ body, caller }) => toJobObject(await files.restore(body, caller.username)),
    }),
  ];
}
