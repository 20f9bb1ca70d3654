import { randomBytes } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import type postgres from 'postgres';
import { Refusal } from '../../../common/errors.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import type { Definitions, Task, TaskKind, TaskOf, TaskStatus } from '../types.js';
import { TASK_MODELS, viewOf } from './view.js';

const SAVE_RETRY_MS = 1000;

/** This host's tasks. They live in memory, so that snapshots go on while the store is down. */
export class TaskRegistry {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #log: Logger;
  readonly #tasks = new Map<number, Task>();
  readonly #unsaved = new Set<Task>();
  #writing: Promise<unknown> = Promise.resolve();

  constructor(store: Store, machineId: number, log: Logger) {
    this.#store = store;
    this.#machineId = machineId;
    this.#log = log;
  }

  async load(): Promise<void> {
    const rows = await this.#store.sql<Task[]>`
      select id, machine_id as "machineId", kind, tag, definition, status
      from preserver_tasks where machine_id = ${this.#machineId} order by id`;
    for (const task of rows) this.#tasks.set(task.id, task);
  }

  all(): Task[] {
    return [...this.#tasks.values()];
  }

  ofKind<Kind extends TaskKind>(kind: Kind): TaskOf<Kind>[] {
    return this.all().filter((task) => task.kind === kind) as TaskOf<Kind>[];
  }

  get(id: number): Task | undefined {
    return this.#tasks.get(id);
  }

  /** Those of the other daemons on this database. */
  async elsewhere(kind: TaskKind): Promise<Task[]> {
    return this.#store.sql<Task[]>`
      select id, machine_id as "machineId", kind, tag, definition, status
      from preserver_tasks where kind = ${kind} and machine_id <> ${this.#machineId} order by id`;
  }

  insert<Kind extends TaskKind>(
    kind: Kind,
    definition: Definitions[Kind],
    status: TaskStatus,
  ): Promise<TaskOf<Kind>> {
    const tag = randomBytes(6).toString('hex');
    return this.#inTurn(async () => {
      const task = await this.#store.write(async (tx) => {
        const [{ id }] = await tx.sql<[{ id: number }]>`
          insert into preserver_tasks (machine_id, kind, tag, definition, status)
          values (${this.#machineId}, ${kind}, ${tag}, ${json(tx, definition)}, ${json(tx, status)}) returning id`;
        const inserted = { id, machineId: this.#machineId, kind, tag, definition, status } as Task;
        tx.publish(TASK_MODELS[kind], viewOf(inserted), true);
        return inserted;
      });
      this.#tasks.set(task.id, task);
      return task as TaskOf<Kind>;
    });
  }

  /** Takes effect only once it is stored. */
  redefine(task: Task, definition: Task['definition'], changes: () => Partial<TaskStatus>): Promise<void> {
    return this.#inTurn(async () => {
      await this.#save({ ...task, definition, status: { ...task.status, ...changes() } } as Task);
      Object.assign(task, { definition, status: { ...task.status, ...changes() } });
    });
  }

  /** Takes effect at once, and never rejects: after an outage, it is stored when the store is back. */
  async setStatus(task: Task, changes: Partial<TaskStatus>): Promise<void> {
    task.status = { ...task.status, ...changes };
    if (this.#unsaved.has(task)) return;
    try {
      await this.#inTurn(() => this.#save(task));
    } catch (error) {
      if (!(error instanceof Refusal))
        this.#log.error({ err: error }, `Cannot store the status of task ${task.id}`);
      else if (!this.#unsaved.has(task)) void this.#saveLater(task);
    }
  }

  remove(task: Task): Promise<void> {
    return this.#inTurn(async () => {
      await this.#store.write(async (tx) => {
        await tx.sql`delete from preserver_tasks where id = ${task.id}`;
        tx.publishDelete(TASK_MODELS[task.kind], task.id);
      });
      this.#tasks.delete(task.id);
    });
  }

  async #saveLater(task: Task): Promise<void> {
    this.#unsaved.add(task);
    await pause(SAVE_RETRY_MS, undefined, { ref: false });
    await this.#store.whenUp();
    this.#unsaved.delete(task);
    await this.setStatus(task, {});
  }

  async #save(task: Task): Promise<void> {
    await this.#store.write(async (tx) => {
      const { count } = await tx.sql`
        update preserver_tasks set definition = ${json(tx, task.definition)}, status = ${json(tx, task.status)}
        where id = ${task.id}`;
      if (count > 0) tx.publish(TASK_MODELS[task.kind], viewOf(task), false);
    });
  }

  /** One write at a time, so that an older state never overtakes a newer one. */
  #inTurn<Result>(write: () => Promise<Result>): Promise<Result> {
    const result = this.#writing.then(write);
    this.#writing = result.catch(() => {});
    return result;
  }
}

function json(tx: Transaction, value: object): postgres.Parameter {
  return tx.sql.json(value);
}

export async function deleteTasksOfMachine(tx: Transaction, machineId: number): Promise<void> {
  const rows = await tx.sql<Pick<Task, 'id' | 'kind'>[]>`
    delete from preserver_tasks where machine_id = ${machineId} returning id, kind`;
  for (const { id, kind } of rows) tx.publishDelete(TASK_MODELS[kind], id);
}
