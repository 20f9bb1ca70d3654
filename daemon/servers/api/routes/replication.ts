import { z } from 'zod';
import type { Job } from '../../../features/jobs/types.js';
import type { Preserver } from '../../../features/replication/preserver.js';
import * as field from '../../../features/snapshots/fields.js';
import { REPAIRS } from '../../../features/snapshots/types.js';
import { flagParam } from '../fields.js';
import { type Route, route } from '../route.js';
import * as schemas from './replication-schemas.js';
import { TaskRoutes, ZFS_REFUSALS } from './task-routes.js';

type Tasks = TaskRoutes<'replication'>;
type TaskView = z.output<typeof schemas.replicationTask>;

const ADMIN = { method: 'POST', level: 'admin', refusals: ZFS_REFUSALS } as const;

function repairs({ replications }: Preserver, tasks: Tasks): Route[] {
  return [
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/repair',
      host: tasks.owner,
      summary: 'Repair some of the datasets in conflict, and run the task',
      body: z.object({ action: z.enum(REPAIRS), datasets: z.array(field.datasetName).min(1).max(1000) }),
      status: 202,
      response: schemas.replicationTask,
      async handle({ params, body, caller }) {
        const task = await tasks.own(params.id);
        await replications.repair(task, body.action, body.datasets, caller.username);
        return tasks.view(task) as TaskView;
      },
    }),
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/reset',
      host: tasks.owner,
      summary: 'Rename the copy out of the way, or destroy it, so that the next run sends everything',
      query: z.object({ destroy: flagParam }),
      handle: async ({ params, query }) => replications.reset(await tasks.own(params.id), query.destroy),
    }),
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/release',
      host: tasks.owner,
      summary: "Lift a task's holds until its next run, so that snapshots can be destroyed or rolled back",
      body: z
        .object({
          dataset: field.datasetName
            .optional()
            .describe("Of the source or the copy. The task's own unless given"),
        })
        .default({}),
      handle: async ({ params, body }) => replications.release(await tasks.own(params.id), body.dataset),
    }),
    route({
      ...ADMIN,
      method: 'DELETE',
      path: '/api/replication_tasks/{id:int}/pools/{guid}',
      host: tasks.owner,
      summary: 'Give up the base that the source keeps for a target pool',
      handle: async ({ params }) => replications.forgetPool(await tasks.own(params.id), params.guid),
    }),
  ];
}

function pruning({ replications }: Preserver, tasks: Tasks): Route[] {
  return [
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/dry_run',
      host: tasks.owner,
      summary:
        'Show what the next run would prune on the copy, also under another retention or adopted patterns',
      body: z
        .object({ target_retention: field.targetRetention.optional(), adopted: schemas.adopted.optional() })
        .default({}),
      response: schemas.prunePreview,
      handle: async ({ params, body }) => replications.dryRun(await tasks.own(params.id), body),
    }),
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/adopt',
      host: tasks.owner,
      summary: "Set the patterns of other tools' snapshots that the copy's retention prunes too",
      body: z.object({
        adopted: schemas.adopted,
        confirm: z.string().max(64).optional().describe('From a dry run with these patterns'),
      }),
      response: schemas.replicationTask,
      audit: { show: ['adopted'] },
      async handle({ params, body }) {
        const task = await tasks.own(params.id);
        await replications.adopt(task, body.adopted, body.confirm);
        return tasks.view(task) as TaskView;
      },
    }),
  ];
}

function recovery({ restores, verifications }: Preserver, tasks: Tasks): Route[] {
  const started = ({ id, processId }: Job): z.output<typeof schemas.restoreStarted> => ({
    job_id: id,
    process_id: processId,
  });
  const restoring = { ...ADMIN, status: 202, response: schemas.restoreStarted } as const;
  return [
    route({
      ...ADMIN,
      path: '/api/replication_tasks/{id:int}/verify',
      host: tasks.owner,
      summary:
        "Read the copy's newest snapshots and compare them with the source, without waiting for the end",
      status: 202,
      response: schemas.replicationTask,
      async handle({ params, caller }) {
        const task = await tasks.own(params.id);
        await verifications.verifyNow(task, caller.username);
        return tasks.view(task) as TaskView;
      },
    }),
    route({
      ...restoring,
      path: '/api/replication_tasks/{id:int}/restore',
      host: tasks.owner,
      summary: "Bring a dataset back from a task's copy, as a job",
      body: schemas.restoreOptions.extend({
        dataset: field.datasetName.optional().describe("Its name on the source. The task's own unless given"),
      }),
      audit: { show: ['to'] },
      async handle({ params, body, caller }) {
        const task = await tasks.own(params.id);
        return started(
          await restores.fromTask(task, body.dataset ?? task.definition.dataset, body, caller.username),
        );
      },
    }),
    route({
      ...restoring,
      path: '/api/replication_tasks/restore',
      summary: 'Bring a dataset back from a copy that this host has no task for, as a job',
      body: schemas.restoreFromAddress,
      audit: {
        object: ({ body }) => body.to,
        show: ['to', 'copy', 'jump_host', 'jump_user', 'jump_fingerprint'],
      },
      handle: async ({ body, caller }) =>
        started(await restores.fromAddress(body, body.copy, body, caller.username)),
    }),
  ];
}

export function replicationRoutes(preserver: Preserver): Route[] {
  const { replications } = preserver;
  const tasks = new TaskRoutes(preserver, 'replication', '/api/replication_tasks/');
  return [
    ...tasks.routes({
      schema: schemas.replicationTask,
      fields: schemas.replicationFields,
      create: async (fields) => tasks.view(await replications.create(fields)),
      update: async (id, patch) => tasks.view(await replications.update(await tasks.own(id), patch)),
      remove: async (id, { caller }) =>
        replications.remove(await tasks.own(id), caller.username).then(() => true),
    }),
    ...repairs(preserver, tasks),
    ...pruning(preserver, tasks),
    ...recovery(preserver, tasks),
    route({
      method: 'GET',
      path: '/api/replication_tasks/public_key',
      level: 'admin',
      summary: 'Get the line for authorized_keys that lets this daemon in, or through a jump host',
      query: z.object({ jump: flagParam }),
      response: z.object({ authorized_key: z.string() }),
      refusals: ['failedDependency', 'notImplemented'],
      handle: async ({ query }) => ({
        authorized_key: await replications.authorizedKey(query.jump ? 'jump' : 'commands'),
      }),
    }),
  ];
}
