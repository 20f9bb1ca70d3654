import { z } from 'zod';
import type { Preserver } from '../../../features/replication/preserver.js';
import { TASK_MODELS, viewOf } from '../../../features/snapshots/tasks/view.js';
import { REPAIRS, type Task, type TaskKind, type TaskOf } from '../../../features/snapshots/types.js';
import { missing, type ModelDeclaration, modelRoutes } from '../model-routes.js';
import { type Route, route } from '../route.js';

type View = ReturnType<typeof viewOf>;

export const ZFS_REFUSALS = ['notFound', 'conflict', 'failedDependency', 'notImplemented'] as const;

/** The routes that the three kinds of task share, and the look-up for those that they do not. */
export class TaskRoutes<Kind extends TaskKind> {
  readonly #preserver: Preserver;
  readonly #kind: Kind;
  readonly #path: `/api/${string}/`;

  constructor(preserver: Preserver, kind: Kind, path: `/api/${string}/`) {
    this.#preserver = preserver;
    this.#kind = kind;
    this.#path = path;
  }

  readonly view = (task: TaskOf<Kind> | Task): View =>
    viewOf(task as Task, this.#preserver.transfers.progressOf(task.id));

  /** Every daemon of a fleet shows every task, but only its own host can act on one. */
  readonly owner = async ({ params: { id } }: { params: { id: number } }): Promise<number | undefined> => {
    const { tasks } = this.#preserver;
    return (tasks.get(id) ?? (await tasks.elsewhere(this.#kind)).find((each) => each.id === id))?.machineId;
  };

  /** For a route that has `owner` as its host. */
  own(id: number): Promise<TaskOf<Kind>> {
    const task = this.#preserver.tasks.get(id);
    return task?.kind === this.#kind
      ? Promise.resolve(task as TaskOf<Kind>)
      : Promise.reject(missing(TASK_MODELS[this.#kind].type, id));
  }

  routes<Fields extends z.ZodObject>(
    model: Pick<ModelDeclaration<Fields>, 'schema' | 'fields' | 'create' | 'update' | 'remove'>,
  ): Route[] {
    const { tasks, scheduler } = this.#preserver;
    const { type, level } = TASK_MODELS[this.#kind];
    const list = async (): Promise<View[]> =>
      [...tasks.ofKind(this.#kind), ...(await tasks.elsewhere(this.#kind))].map(this.view);
    const get = async (id: number): Promise<View | undefined> => {
      const task = tasks.get(id);
      return task?.kind === this.#kind ? this.view(task) : (await list()).find((each) => each.id === id);
    };
    return [
      ...modelRoutes({
        ...model,
        path: this.#path,
        type,
        readLevel: level,
        writeLevel: 'admin',
        host: (id) => this.owner({ params: { id } }),
        list,
        get,
      }).map((each) =>
        each.method === 'GET' ? each : { ...each, refusals: ZFS_REFUSALS, takesCopies: true as const },
      ),
      route({
        method: 'POST',
        path: `${this.#path}{id:int}/run` as '/api/{id:int}',
        host: this.owner,
        level: 'admin',
        summary: `Run a ${type.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase()} now, without waiting for its end`,
        query: z.object({
          repair: z.enum(REPAIRS).optional().describe('For a replication that a conflict has stopped'),
        }),
        status: 202,
        response: model.schema,
        refusals: ['conflict'],
        handle: async ({ params, query, caller }) => {
          const task = (await this.own(params.id)) as Task;
          await scheduler.runTask(task, caller.username, query.repair);
          return this.view(task);
        },
      }),
    ];
  }
}
