import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { localHost } from '../../../platform/host/zfs/host.js';
import { exists } from '../../../platform/host/zfs/listing.js';
import type { TaskReporter } from '../reporting/task-reporter.js';
import { refuse } from '../refusals.js';
import { canMatchBelow } from '../selection.js';
import type { Definitions, Task, TaskKind, TaskOf } from '../types.js';
import type { TaskRegistry } from './registry.js';
import type { TaskScheduler } from './scheduler.js';
import { firstStatus, statusAfterEdit } from './status.js';
import type { Timetable } from '../../scheduling/timetable.js';

export const MAX_TASKS = 500;

interface Checkable {
  readonly dataset: string;
  readonly frequency: string;
  readonly exclude?: readonly string[];
  /** With `pull`, the dataset is on another host. */
  readonly direction?: string;
}

/** The rules for making, changing and deleting a task of any kind. */
export class TaskEditor {
  readonly #registry: TaskRegistry;
  readonly #timetable: Timetable;
  readonly #scheduler: TaskScheduler;
  readonly #reporter: TaskReporter;
  #editing: Promise<unknown> = Promise.resolve();

  constructor(
    registry: TaskRegistry,
    timetable: Timetable,
    scheduler: TaskScheduler,
    reporter: TaskReporter,
  ) {
    this.#registry = registry;
    this.#timetable = timetable;
    this.#scheduler = scheduler;
    this.#reporter = reporter;
  }

  /** One edit at a time, so that what an edit has checked still holds when it is stored. */
  inTurn<Result>(edit: () => Promise<Result>): Promise<Result> {
    const result = this.#editing.then(edit).catch(refuse);
    this.#editing = result.catch(() => {});
    return result;
  }

  async check(
    kind: TaskKind,
    { dataset, frequency, exclude = [], direction }: Checkable,
    old?: Checkable,
  ): Promise<void> {
    await this.#timetable.learn(frequency, { allowsSync: kind === 'replication' });
    const stray = exclude.find((entry) => !canMatchBelow(entry, dataset));
    if (stray !== undefined)
      throw new Refusal('invalid', phrase`${stray} cannot be excluded, since it is not below ${dataset}`);
    if (old !== undefined) {
      if (old.dataset !== dataset)
        throw new Refusal('conflict', phrase`A task keeps its dataset. Create another for ${dataset}`);
      return;
    }
    if (this.#registry.all().length >= MAX_TASKS) {
      throw new Refusal(
        'conflict',
        phrase`A host may have at most ${MAX_TASKS} schedules and replication tasks`,
      );
    }
    if (direction !== 'pull' && !(await exists(localHost, dataset)))
      throw new Refusal('notFound', phrase`There is no dataset ${dataset}`);
  }

  /** Stores a definition that has passed `check`: as a new task, or in place of that of `task`. */
  async store<Kind extends TaskKind>(
    kind: Kind,
    definition: Definitions[Kind],
    task?: TaskOf<Kind>,
  ): Promise<TaskOf<Kind>> {
    if (task !== undefined) {
      await this.#registry.redefine(task as Task, definition, () =>
        statusAfterEdit(task as Task, definition, this.#timetable),
      );
      if (!definition.enabled) await this.#reporter.forget(task as Task);
    }
    const stored =
      task ?? (await this.#registry.insert(kind, definition, firstStatus(definition, this.#timetable)));
    this.#scheduler.wake();
    return stored;
  }

  async remove(task: Task): Promise<void> {
    await this.#registry.remove(task);
    this.#scheduler.abandon(task);
    await this.#reporter.forget(task);
  }
}
