import { errorMessage } from '../../common/errors.js';
import { Scheduler } from '../scheduling/scheduler.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { ScheduledRun, Timing } from '../scheduling/types.js';
import { nowInSeconds } from '../scheduling/zone.js';
import type { Verification } from '../snapshots/replication-types.js';
import type { TaskReporter } from '../snapshots/reporting/task-reporter.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { Outcome, ReplicationTask } from '../snapshots/types.js';
import type { OrderJobs, OrderName } from './order-jobs.js';

const RETRY_SECONDS = 3600;

function nameOf({ id }: ReplicationTask): OrderName {
  return { processId: `verify-${id}`, file: `verify-${id}` };
}

/** A task's verifications as the scheduler sees them: with a timing and a status of their own. */
class Entry {
  constructor(readonly task: ReplicationTask) {}

  get definition(): Timing {
    const { verify_frequency: frequency, enabled } = this.task.definition;
    return { frequency: frequency ?? 'manual', enabled };
  }

  get status(): Verification {
    const { verification, scheduled_since: since } = this.task.status;
    const never = { next_run: null, last_run: null, last_success: null, last_error: null, last_result: null };
    return verification ?? { ...never, state: 'idle', scheduled_since: since };
  }
}

interface VerificationsDeps {
  readonly registry: TaskRegistry;
  readonly timetable: Timetable;
  readonly jobs: OrderJobs;
  readonly reporter: TaskReporter;
  /** A result has been stored. */
  readonly onResult: () => void;
}

/** Verifies copies, by hand or at each task's `verify_frequency`. Replication goes on meanwhile. */
export class Verifications extends Scheduler<Entry> {
  readonly #deps: VerificationsDeps;
  readonly #entries = new WeakMap<ReplicationTask, Entry>();

  constructor(deps: VerificationsDeps) {
    super(
      {
        username: 'lifepreserver',
        all: () => deps.registry.ofKind('replication').map((task) => this.#entryOf(task)),
        nameOf: ({ task }) => task.definition.dataset,
        setStatus: (entry, changes) => this.#setStatus(entry, changes),
        run: (entry, run) => this.#run(entry, run),
      },
      deps.timetable,
    );
    this.#deps = deps;
  }

  /** Resolves once it has begun. */
  verifyNow(task: ReplicationTask, username: string): Promise<void> {
    return this.runNow(this.#entryOf(task), username);
  }

  /** After the task's `verify_frequency` or `enabled` was set. */
  async retime(task: ReplicationTask): Promise<void> {
    const [entry, now] = [this.#entryOf(task), nowInSeconds()];
    const next = this.#deps.timetable.next(entry.definition, now);
    if (next !== entry.status.next_run)
      await this.#setStatus(entry, { next_run: next, scheduled_since: now });
    this.wake();
  }

  /** For a task that is being deleted. */
  async end(task: ReplicationTask, username: string): Promise<void> {
    this.abandon(this.#entryOf(task));
    await this.#deps.jobs.end(nameOf(task), username);
  }

  #entryOf(task: ReplicationTask): Entry {
    const entry = this.#entries.get(task) ?? new Entry(task);
    this.#entries.set(task, entry);
    return entry;
  }

  async #setStatus(entry: Entry, changes: Partial<Verification>): Promise<void> {
    await this.#deps.registry.setStatus(entry.task, { verification: { ...entry.status, ...changes } });
    if ('last_error' in changes) this.#deps.onResult();
  }

  async #run(entry: Entry, run: ScheduledRun): Promise<Partial<Verification>> {
    const { jobs, reporter } = this.#deps;
    const { task } = entry;
    const { outcome } = await jobs
      .run(nameOf(task), task, { ...jobs.orderFor(task, run.startedAt), verify: true }, run)
      .catch((error: unknown): { outcome: Outcome } => ({
        outcome: { ok: false, error: errorMessage(error), retry: true },
      }));
    if (run.signal.aborted) return {};

    const { dataset } = task.definition;
    if (outcome.ok) {
      await reporter.tell('replication', dataset, `Verified the copy of ${dataset}. ${outcome.message}`);
      return { state: 'idle', last_success: nowInSeconds(), last_error: null, last_result: outcome.message };
    }
    const { next_run: next } = entry.status;
    const retry =
      next !== null && (outcome.retry || outcome.isAway)
        ? { next_run: Math.min(next, nowInSeconds() + RETRY_SECONDS) }
        : {};
    if (outcome.isAway) return { state: 'idle', ...retry };
    await reporter.tell(
      'replication',
      dataset,
      `FAILED verifying the copy of ${dataset}: ${outcome.error}`,
      'failure',
    );
    return { state: 'idle', last_error: outcome.error, ...retry };
  }
}
