import { randomBytes } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import type postgres from 'postgres';
import { Refusal } from '../../../common/errors.js';
import type { LocalCopy } from '../../../platform/store/local-copy.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import type { Definitions, Task, TaskKind, TaskOf, TaskStatus } from '../types.js';
import { TASK_MODELS, viewOf } from './view.js';

const LOCAL_NAME = 'preserver.tasks';
const SAVE_RETRY_MS = 1000;
/** A run waits this long for its status to be stored, so that listeners usually hear of things in order. */
const SAVE_PATIENCE_MS = 1000;

interface LocalTasks {
  readonly tasks: readonly Task[];
  /** The tags of those whose status is newer than the database's. */
  readonly unsaved: readonly string[];
}

/** This host's tasks. They live in memory and in the local copy, so that snapshots go on while the store is down. */
export class TaskRegistry {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #log: Logger;
  readonly #local: LocalCopy | undefined;
  #tasks = new Map<number, Task>();
  readonly #unsaved = new Set<Task>();
  #writing: Promise<unknown> = Promise.resolve();

  constructor(store: Store, machineId: number, log: Logger, local?: LocalCopy) {
    this.#store = store;
    this.#machineId = machineId;
    this.#log = log;
    this.#local = local;
  }

  /** Reads the local copy, and the store once it is up. `prepare` sees each task before anyone else does. */
  async load(prepare: (task: Task) => unknown = () => undefined): Promise<void> {
    const { tasks = [], unsaved = [] } = this.#local?.get<LocalTasks>(LOCAL_NAME) ?? {};
    for (const task of tasks) await prepare(task);
    this.#tasks = new Map(tasks.map((task) => [task.id, task]));
    const newer = tasks.filter(({ tag }) => unsaved.includes(tag));
    for (const task of newer) this.#unsaved.add(task);
    await this.#store.onceUp(() => this.#inTurn(() => this.#loadStored(prepare)));
    for (const task of newer) void this.#saveUntilStored(task);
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
      this.#copy();
      return task as TaskOf<Kind>;
    });
  }

  /** Takes effect only once it is stored. */
  redefine(task: Task, definition: Task['definition'], changes: () => Partial<TaskStatus>): Promise<void> {
    return this.#inTurn(async () => {
      await this.#save({ ...task, definition, status: { ...task.status, ...changes() } } as Task);
      Object.assign(task, { definition, status: { ...task.status, ...changes() } });
      this.#copy();
    });
  }

  /** Takes effect at once, and neither rejects nor waits out an outage: it is stored when the store is back. */
  async setStatus(task: Task, changes: Partial<TaskStatus>): Promise<void> {
    task.status = { ...task.status, ...changes };
    this.#copy();
    if (this.#unsaved.has(task)) return;
    if (!this.#store.isUp) return this.#saveLater(task);
    const isSaved = await Promise.race([
      this.#tryToSave(task),
      pause(SAVE_PATIENCE_MS, false, { ref: false }),
    ]);
    if (!isSaved) this.#saveLater(task);
  }

  remove(task: Task): Promise<void> {
    return this.#inTurn(async () => {
      await this.#store.write(async (tx) => {
        await tx.sql`delete from preserver_tasks where id = ${task.id}`;
        tx.publishDelete(TASK_MODELS[task.kind], task.id);
      });
      this.#tasks.delete(task.id);
      this.#copy();
    });
  }

  /** The store says which tasks there are. A task that is known stays the same object, since it may be running. */
  async #loadStored(prepare: (task: Task) => unknown): Promise<void> {
    const rows = await this.#store.sql<Task[]>`
      select id, machine_id as "machineId", kind, tag, definition, status
      from preserver_tasks where machine_id = ${this.#machineId} order by id`;
    for (const row of rows) await prepare(row);
    const merge = (row: Task): Task => {
      const known = this.#tasks.get(row.id);
      if (known?.tag !== row.tag) return row;
      return Object.assign(known, row, this.#unsaved.has(known) && { status: known.status });
    };
    this.#tasks = new Map(rows.map((row) => [row.id, merge(row)]));
    this.#copy();
  }

  #copy(): void {
    const unsaved = [...this.#unsaved].map(({ tag }) => tag);
    this.#local?.set(LOCAL_NAME, { tasks: this.all(), unsaved } satisfies LocalTasks);
  }

  /** False if it should be tried again. */
  async #tryToSave(task: Task): Promise<boolean> {
    try {
      await this.#inTurn(async () => (this.#tasks.get(task.id) === task ? this.#save(task) : undefined));
    } catch (error) {
      if (error instanceof Refusal) return false;
      this.#log.error({ err: error }, `Cannot store the status of task ${task.id}`);
    }
    return true;
  }

  #saveLater(task: Task): void {
    if (this.#unsaved.has(task)) return;
    this.#unsaved.add(task);
    this.#copy();
    void this.#saveUntilStored(task);
  }

  async #saveUntilStored(task: Task): Promise<void> {
    for (;;) {
      await this.#store.whenUp();
      const { status } = task;
      if (!(await this.#tryToSave(task))) await pause(SAVE_RETRY_MS, undefined, { ref: false });
      else if (task.status === status) break;
    }
    this.#unsaved.delete(task);
    this.#copy();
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
