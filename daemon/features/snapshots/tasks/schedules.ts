import { splitWords } from '../../../common/command-words.js';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import { refuse } from '../refusals.js';
import type { PreserverSettings } from '../settings.js';
import type { AdoptionPlan, PlanRequest, PrunePlan } from '../pruning/operations.js';
import { runOnSnapshots } from '../pruning/run.js';
import { selectChildren } from '../selection.js';
import { requireWrittenProperty } from '../unchanged.js';
import type { Retention } from '../retention.js';
import type { Definitions, SnapshotDefinition, SnapshotSchedule, Task, TaskOf } from '../types.js';
import { MAX_TASKS, type TaskEditor } from './editor.js';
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

  /** All of them or, if one is refused, none. */
  createAll(definitions: readonly SnapshotDefinition[], isDryRun: boolean): Promise<void> {
    return this.#editor.inTurn(async () => {
      if (this.#registry.all().length + definitions.length > MAX_TASKS)
        throw new Refusal(
          'conflict',
          phrase`A host may have at most ${MAX_TASKS} schedules and replication tasks`,
        );
      for (const definition of definitions) await this.#check('snapshot', definition);
      for (const definition of isDryRun ? [] : definitions) await this.#editor.store('snapshot', definition);
    });
  }

  /** What pruning would do, now and in the next run, under the schedule's own retention or another. */
  async dryRun(schedule: SnapshotSchedule, retention?: Retention): Promise<PrunePlan> {
    const request = await this.#planRequest(schedule, retention);
    const { keep, destroy, keep_count, destroy_count, next_run_destroys } = await runOnSnapshots(
      'plan',
      request,
    ).catch(refuse);
    return { keep, destroy, keep_count, destroy_count, next_run_destroys };
  }

  /** Without `confirm` it only previews. With it, the schedule prunes from now on what the preview showed. */
  async adopt(schedule: SnapshotSchedule, pattern: string, confirm?: string): Promise<AdoptionPlan> {
    const request = { ...(await this.#planRequest(schedule)), adopting: pattern };
    if (confirm === undefined) return runOnSnapshots('plan', request).catch(refuse);
    const plan = await runOnSnapshots('adopt', { ...request, confirm }).catch(refuse);
    if (plan.confirm === confirm) return plan;
    throw new Refusal(
      'conflict',
      phrase`The snapshots or the retention are not those of the preview. Look at it again`,
    );
  }

  async #planRequest(
    { definition, tag, status }: SnapshotSchedule,
    retention = definition.retention,
  ): Promise<PlanRequest> {
    const { dataset, exclude } = definition;
    const recursive = this.#settings.isRecursive(definition);
    const { included } = await selectChildren(dataset, recursive, exclude).catch(refuse);
    const nextRun = { at: Math.max(status.next_run ?? 0, nowInSeconds()), datasets: [dataset, ...included] };
    return { dataset, recursive, tag, retention, nextRun, timeZone: this.#timetable.zone.name };
  }

  async #check(
    kind: ScheduleKind,
    definition: Definitions[ScheduleKind],
    old?: Definitions[ScheduleKind],
  ): Promise<void> {
    await this.#editor.check(kind, definition, old);
    if (!('retention' in definition)) return;
    for (const command of [definition.before_command, definition.after_command])
      if (command) splitWords(command);
    if (definition.skip_unchanged) await requireWrittenProperty(definition.dataset);
  }

  async #save<Kind extends ScheduleKind>(
    kind: Kind,
    definition: Definitions[Kind],
    task?: TaskOf<Kind>,
  ): Promise<TaskOf<Kind>> {
    await this.#check(kind, definition, task?.definition);
    if (kind === 'scrub' && task === undefined && this.mainOf(kind, definition.dataset) !== undefined) {
      throw new Refusal('conflict', phrase`The pool ${definition.dataset} already has a scrub schedule`);
    }
    return this.#editor.store(kind, definition, task);
  }
}
