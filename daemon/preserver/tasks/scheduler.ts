import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Newsroom } from '../news/newsroom.js';
import { SYNC } from '../time/frequency.js';
import { nowInSeconds, SECOND } from '../time/zone.js';
import { overlaps } from '../snapshots/selection.js';
import type { Outcome, Repair, Run, Task, TaskKind, Worker } from '../types.js';
import type { TaskRegistry } from './registry.js';
import { statusAfter } from './status.js';
import type { Timetable } from './timetable.js';

/** Timers do not notice a clock that is set or a host that sleeps. */
const MAX_SLEEP_MS = 15_000;
/** As in cron: a clock that goes back by more was wrong, and its runs are not waited for. */
const CLOCK_CORRECTION_SECONDS = 3 * 3600;
const SCHEDULER = 'lifepreserver';

export type Workers = { readonly [Kind in TaskKind]: Worker<Kind> };

/**
 * Starts each task when its stored `next_run` has come, and never while it runs. A run that was missed, in
 * downtime or behind a long one, is therefore made up for once.
 */
export class Scheduler {
  private readonly runs = new Map<Task, AbortController>();
  private readonly locked = new Set<Task>();
  private timer: NodeJS.Timeout | undefined;
  private isActive = false;

  constructor(
    private readonly registry: TaskRegistry,
    private readonly timetable: Timetable,
    private readonly workers: Workers,
    private readonly news: Newsroom,
    private readonly firstRetrySeconds: () => number,
  ) {}

  start(): void {
    this.isActive = true;
    for (const task of this.registry.all()) {
      if (task.status.state !== 'running' || this.runs.has(task)) continue;
      void this.launch(task, {
        startedAt: task.status.last_run ?? nowInSeconds(),
        resumed: true,
        username: SCHEDULER,
      });
    }
    this.wake();
  }

  /** Runs stay `running` in the store, and the next start takes them up. */
  stop(): void {
    this.isActive = false;
    clearTimeout(this.timer);
    for (const run of this.runs.values()) run.abort();
  }

  wake(): void {
    clearTimeout(this.timer);
    if (!this.isActive) return;
    const now = nowInSeconds();
    let wakeAt = Date.now() + MAX_SLEEP_MS;
    for (const task of this.registry.all()) {
      if (task.status.state !== 'idle' || this.locked.has(task)) continue;
      this.mendAfterWrongClock(task, now);
      const due = task.status.next_run ?? Infinity;
      if (due <= now) void this.launch(task, { startedAt: now, resumed: false, username: SCHEDULER });
      else wakeAt = Math.min(wakeAt, due * SECOND);
    }
    this.timer = setTimeout(() => this.wake(), wakeAt - Date.now());
  }

  /** Resolves once the run has begun. */
  async runNow(task: Task, username: string, action?: Repair): Promise<void> {
    this.requireIdle(task);
    const { obstacle } = task.status;
    if (action !== undefined && obstacle?.reason !== 'conflict') {
      throw new Refusal('conflict', phrase`This task has no conflict to repair`);
    }
    const repair =
      action && obstacle?.reason === 'conflict' ? { action, conflicts: obstacle.conflicts } : undefined;
    await this.launch(task, { startedAt: nowInSeconds(), resumed: false, username, repair });
  }

  /** Keeps the task from running while `work` does. */
  async whileIdle<Result>(task: Task, work: () => Promise<Result>): Promise<Result> {
    this.requireIdle(task);
    this.locked.add(task);
    return work().finally(() => {
      this.locked.delete(task);
      this.wake();
    });
  }

  abandon(task: Task): void {
    this.runs.get(task)?.abort();
  }

  /** Makes the `sync` replications of this dataset due. */
  async followSnapshot(dataset: string): Promise<void> {
    for (const task of this.registry.ofKind('replication')) {
      const { frequency, enabled } = task.definition;
      if (frequency !== SYNC || !enabled || task.status.state === 'stopped') continue;
      if (overlaps(dataset, task.definition.dataset))
        await this.registry.setStatus(task, { next_run: nowInSeconds() });
    }
    this.wake();
  }

  /** After a change of time zone. What is due, or waits for a retry, stays so. */
  async reschedule(): Promise<void> {
    for (const task of this.registry.all()) {
      const { next_run: old, failures } = task.status;
      if (old === null || old <= nowInSeconds()) continue;
      const next = this.timetable.next(task.definition, nowInSeconds()) ?? old;
      await this.registry.setStatus(task, { next_run: failures > 0 ? Math.min(old, next) : next });
    }
    this.wake();
  }

  private requireIdle(task: Task): void {
    if (task.status.state === 'running' || this.locked.has(task)) {
      throw new Refusal('conflict', phrase`The task for ${task.definition.dataset} is running`);
    }
  }

  private mendAfterWrongClock(task: Task, now: number): void {
    const { last_run: lastRun, last_success: lastSuccess, scheduled_since: since } = task.status;
    if (Math.max(lastRun ?? 0, since) <= now + CLOCK_CORRECTION_SECONDS) return;
    void this.registry.setStatus(task, {
      next_run: this.timetable.next(task.definition, now),
      last_run: lastRun && Math.min(lastRun, now),
      last_success: lastSuccess && Math.min(lastSuccess, now),
      scheduled_since: Math.min(since, now),
    });
  }

  private async launch(task: Task, start: Omit<Run, 'signal'>): Promise<void> {
    const controller = new AbortController();
    this.runs.set(task, controller);
    if (!start.resumed) {
      const next = this.timetable.next(task.definition, start.startedAt);
      await this.registry.setStatus(task, { state: 'running', last_run: start.startedAt, next_run: next });
    }
    void this.work(task, { ...start, signal: controller.signal });
  }

  private async work(task: Task, run: Run): Promise<void> {
    const worker = this.workers[task.kind] as (task: Task, run: Run) => Promise<Outcome>;
    if (!run.resumed) await this.news.started(task);
    const outcome = await worker(task, run).catch((error: unknown): Outcome => ({
      ok: false,
      error: errorMessage(error),
      retry: true,
    }));
    if (!run.signal.aborted) {
      // The status comes last: a crash before it repeats these steps, where one after it would lose them.
      await this.news.finished(task, outcome);
      if (outcome.ok && task.kind === 'snapshot') await this.followSnapshot(task.definition.dataset);
    }
    this.runs.delete(task);
    if (!run.signal.aborted)
      await this.registry.setStatus(
        task,
        statusAfter(task, outcome, this.timetable, this.firstRetrySeconds()),
      );
    this.wake();
  }
}
