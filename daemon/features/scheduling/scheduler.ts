import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Timetable } from './timetable.js';
import type { Scheduled, ScheduledRun, TaskSource } from './types.js';
import { nowInSeconds, SECOND } from './zone.js';

/** Timers do not notice a clock that is set or a host that sleeps. */
const MAX_SLEEP_MS = 15_000;
/** As in cron: a clock that goes back by more was wrong, and its runs are not waited for. */
const CLOCK_CORRECTION_SECONDS = 3 * 3600;

/**
 * Starts each task when its stored `next_run` has come, and never while it runs. A run that was missed, in
 * downtime or behind a long one, is therefore made up for once.
 */
export class Scheduler<Task extends Scheduled, Options = object> {
  readonly #source: TaskSource<Task, Options>;
  readonly #timetable: Timetable;
  readonly #runs = new Map<Task, AbortController>();
  readonly #locked = new Set<Task>();
  readonly #checked = new WeakMap<Task, string>();
  #timer: NodeJS.Timeout | undefined;
  #isActive = false;

  constructor(source: TaskSource<Task, Options>, timetable: Timetable) {
    this.#source = source;
    this.#timetable = timetable;
  }

  start(): void {
    this.#isActive = true;
    const { username } = this.#source;
    for (const task of this.#source.all()) {
      if (task.status.state !== 'running' || this.#runs.has(task)) continue;
      const startedAt = task.status.last_run ?? nowInSeconds();
      void this.#launch(task, { startedAt, dueAt: null, resumed: true, username });
    }
    this.wake();
  }

  /** Runs stay `running` in the store, and the next start takes them up. */
  stop(): void {
    this.#isActive = false;
    clearTimeout(this.#timer);
    for (const run of this.#runs.values()) run.abort();
  }

  /** Call it after any change of a task. */
  wake(): void {
    clearTimeout(this.#timer);
    if (!this.#isActive) return;
    const [now, { username }] = [nowInSeconds(), this.#source];
    let wakeAt = Date.now() + MAX_SLEEP_MS;
    for (const task of this.#source.all()) {
      if (task.status.state !== 'idle' || this.#locked.has(task)) continue;
      this.#fixAfterWrongClock(task, now);
      const dueAt = task.status.next_run ?? Infinity;
      if (dueAt <= now) void this.#launch(task, { startedAt: now, dueAt, resumed: false, username });
      else wakeAt = Math.min(wakeAt, dueAt * SECOND);
    }
    this.#timer = setTimeout(() => this.wake(), wakeAt - Date.now());
  }

  /** Resolves once the run has begun. */
  async runNow(task: Task, username: string, options?: Partial<Options>): Promise<void> {
    this.requireIdle(task);
    await this.#launch(task, { startedAt: nowInSeconds(), dueAt: null, resumed: false, username }, options);
  }

  /** Keeps the task from running while `work` does. */
  async whileIdle<Result>(task: Task, work: () => Promise<Result>): Promise<Result> {
    this.requireIdle(task);
    this.#locked.add(task);
    return work().finally(() => {
      this.#locked.delete(task);
      this.wake();
    });
  }

  requireIdle(task: Task): void {
    if (task.status.state === 'running' || this.#locked.has(task)) {
      throw new Refusal('conflict', phrase`The task for ${this.#source.nameOf(task)} is running`);
    }
  }

  abandon(task: Task): void {
    this.#runs.get(task)?.abort();
  }

  /** After a change of time zone. What is due stays so, and a task that waits for a retry is not put off. */
  async reschedule(isRetrying: (task: Task) => boolean = () => false): Promise<void> {
    for (const task of [...this.#source.all()]) {
      const old = task.status.next_run;
      if (old === null || old <= nowInSeconds()) continue;
      const next = this.#timetable.next(task.definition, nowInSeconds()) ?? old;
      await this.#source.setStatus(task, { next_run: isRetrying(task) ? Math.min(old, next) : next });
    }
    this.wake();
  }

  /** Whether it waits for longer than its frequency can ask. Each due time is checked once an hour by the clock. */
  #isDueTooLate(task: Task, latest: number): boolean {
    const { next_run: dueAt } = task.status;
    if (dueAt === null || dueAt <= latest) return false;
    const check = `${dueAt} ${Math.floor(latest / 3600)}`;
    if (this.#checked.get(task) === check) return false;
    this.#checked.set(task, check);
    return dueAt > (this.#timetable.next(task.definition, latest) ?? latest);
  }

  #fixAfterWrongClock(task: Task, now: number): void {
    const { last_run: lastRun, last_success: lastSuccess, scheduled_since: since } = task.status;
    const latest = now + CLOCK_CORRECTION_SECONDS;
    if (Math.max(lastRun ?? 0, lastSuccess ?? 0, since) <= latest && !this.#isDueTooLate(task, latest))
      return;
    const wasDue = task.status.next_run !== null && task.definition.enabled;
    void this.#source.setStatus(task, {
      // Without a time of its own, it waited for a retry or had been asked to follow another task.
      next_run: this.#timetable.next(task.definition, now) ?? (wasDue ? now : null),
      last_run: lastRun && Math.min(lastRun, now),
      last_success: lastSuccess && Math.min(lastSuccess, now),
      scheduled_since: Math.min(since, now),
    });
  }

  async #launch(
    task: Task,
    start: Omit<ScheduledRun, 'signal'>,
    options: Partial<Options> = {},
  ): Promise<void> {
    const controller = new AbortController();
    this.#runs.set(task, controller);
    if (!start.resumed) {
      const next = this.#timetable.next(task.definition, start.startedAt);
      await this.#source.setStatus(task, { state: 'running', last_run: start.startedAt, next_run: next });
    }
    void this.#work(task, { ...options, ...start, signal: controller.signal });
  }

  async #work(task: Task, run: ScheduledRun & Partial<Options>): Promise<void> {
    const changes = await this.#source.run(task, run);
    this.#runs.delete(task);
    if (!run.signal.aborted) await this.#source.setStatus(task, changes);
    this.wake();
  }
}
