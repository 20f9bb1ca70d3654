import { errorMessage, Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { SYNC } from '../../scheduling/frequency.js';
import { Scheduler } from '../../scheduling/scheduler.js';
import type { Timetable } from '../../scheduling/timetable.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import type { TaskReporter } from '../reporting/task-reporter.js';
import { overlaps } from '../selection.js';
import type { Outcome, Repair, Run, Task, TaskKind, TaskStatus, Worker } from '../types.js';
import type { TaskRegistry } from './registry.js';
import { statusAfter } from './status.js';

export type Workers = { readonly [Kind in TaskKind]: Worker<Kind> };

interface TaskSchedulerDeps {
  readonly registry: TaskRegistry;
  readonly timetable: Timetable;
  readonly workers: Workers;
  readonly reporter: TaskReporter;
  readonly firstRetrySeconds: () => number;
}

/** Runs snapshot, scrub and replication tasks, and reports on them. */
export class TaskScheduler extends Scheduler<Task, Pick<Run, 'repair'>> {
  readonly #deps: TaskSchedulerDeps;

  constructor(deps: TaskSchedulerDeps) {
    super(
      {
        username: 'lifepreserver',
        all: () => deps.registry.all(),
        nameOf: (task) => task.definition.dataset,
        setStatus: (task, changes) => deps.registry.setStatus(task, changes),
        run: (task, run) => this.#run(task, run),
      },
      deps.timetable,
    );
    this.#deps = deps;
  }

  /** A run by hand, which first repairs the task's conflict if asked to. Resolves once it has begun. */
  async runTask(task: Task, username: string, action?: Repair): Promise<void> {
    if (action === undefined) return this.runNow(task, username);
    this.requireIdle(task);
    const { obstacle } = task.status;
    if (obstacle?.reason !== 'conflict')
      throw new Refusal('conflict', phrase`This task has no conflict to repair`);
    await this.runNow(task, username, { repair: { action, conflicts: obstacle.conflicts } });
  }

  override reschedule(): Promise<void> {
    return super.reschedule(({ status }) => status.failures > 0);
  }

  /** Makes the `sync` replications of this dataset due. */
  async followSnapshot(dataset: string): Promise<void> {
    const { registry } = this.#deps;
    for (const task of registry.ofKind('replication')) {
      const { frequency, enabled } = task.definition;
      if (frequency !== SYNC || !enabled || task.status.state === 'stopped') continue;
      if (task.definition.direction === 'pull' || task.status.away_since) continue;
      if (overlaps(dataset, task.definition.dataset))
        await registry.setStatus(task, { next_run: nowInSeconds() });
    }
    this.wake();
  }

  async #run(task: Task, run: Run): Promise<Partial<TaskStatus>> {
    const { workers, reporter, timetable, firstRetrySeconds } = this.#deps;
    const worker = workers[task.kind] as (task: Task, run: Run) => Promise<Outcome>;
    if (!run.resumed) await reporter.started(task);
    const outcome = await worker(task, run).catch((error: unknown): Outcome => ({
      ok: false,
      error: errorMessage(error),
      retry: true,
    }));
    if (!run.signal.aborted) {
      // The status comes last: a crash before it repeats these steps, where one after it would lose them.
      await reporter.finished(task, outcome);
      if (outcome.ok && task.kind === 'snapshot') await this.followSnapshot(task.definition.dataset);
    }
    return statusAfter(task, outcome, timetable, firstRetrySeconds());
  }
}
