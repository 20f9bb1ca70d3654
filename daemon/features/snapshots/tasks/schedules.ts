import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { localHost } from '../../../platform/host/zfs/host.js';
import { refuse } from '../refusals.js';
import type { PreserverSettings } from '../settings.js';
import { planPrune, type Verdict } from '../prune.js';
import type { Retention } from '../retention.js';
import type { Definitions, SnapshotSchedule, Task, TaskOf } from '../types.js';
import type { TaskEditor } from './editor.js';
import type { TaskRegistry } from './registry.js';
import type { Timetable } from '../../scheduling/timetable.js';

type ScheduleKind = 'snapshot' | 'scrub';

/** Snapshot and scrub schedules. */
export class Schedules {
  readonly #registry: TaskRegistry;
  readonly #editor: TaskEditor;
  readonly #timetable: Timetable;
  readonly #settings: PreserverSettings;

  constructor(registry: TaskRegistry, editor: TaskEditor, timetable: Timetable, settings: PreserverSettings) {
    this.#registry = registry;
    this.#editor = editor;
    this.#timetable = timetable;
    this.#settings = settings;
  }

  create<Kind extends ScheduleKind>(kind: Kind, definition: Definitions[Kind]): Promise<TaskOf<Kind>> {
    return this.#editor.inTurn(() => this.#save(kind, definition));
  }

  update<Kind extends ScheduleKind>(
    task: TaskOf<Kind>,
    patch: Partial<Definitions[Kind]>,
  ): Promise<TaskOf<Kind>> {
    return this.#editor.inTurn(() => this.#save(task.kind, { ...task.definition, ...patch }, task));
  }

  /** For callers that know one schedule to a dataset: changes its main one, or makes the first. */
  setMain<Kind extends ScheduleKind>(
    kind: Kind,
    dataset: string,
    define: (old: Definitions[Kind] | undefined) => Definitions[Kind],
  ): Promise<TaskOf<Kind>> {
    return this.#editor.inTurn(() => {
      const task = this.mainOf(kind, dataset);
      return this.#save(kind, define(task?.definition), task);
    });
  }

  /** The oldest schedule of the dataset that is enabled, or else its oldest. */
  mainOf<Kind extends ScheduleKind>(kind: Kind, dataset: string): TaskOf<Kind> | undefined {
    const tasks = this.#registry.ofKind(kind).filter(({ definition }) => definition.dataset === dataset);
    return tasks.find(({ definition }) => definition.enabled) ?? tasks[0];
  }

  /** Its snapshots stay, and nothing prunes them any more. */
  remove(task: Task): Promise<void> {
    return this.#editor.inTurn(() => this.#editor.remove(task));
  }

  /** What pruning would do now, under the schedule's own retention or another. */
  dryRun(
    { definition, tag }: SnapshotSchedule,
    retention: Retention = definition.retention,
  ): Promise<Verdict[]> {
    const scope = {
      dataset: definition.dataset,
      recursive: this.#settings.isRecursive(definition),
      tag,
      retention,
    };
    return planPrune(localHost, scope, this.#timetable.zone).catch(refuse);
  }

  async #save<Kind extends ScheduleKind>(
    kind: Kind,
    definition: Definitions[Kind],
    task?: TaskOf<Kind>,
  ): Promise<TaskOf<Kind>> {
    await this.#editor.check(kind, definition, task?.definition);
    if (kind === 'scrub' && task === undefined && this.mainOf(kind, definition.dataset) !== undefined) {
      throw new Refusal('conflict', phrase`The pool ${definition.dataset} already has a scrub schedule`);
    }
    return this.#editor.store(kind, definition, task);
  }
}
