import { nowInSeconds } from '../scheduling/zone.js';
import type { CopyStatus, TargetPool } from '../snapshots/replication-types.js';
import type { TaskReporter } from '../snapshots/reporting/task-reporter.js';
import { processIdOf } from '../snapshots/tasks/view.js';
import type { Outcome, Progress, ReplicationTask, Run } from '../snapshots/types.js';
import type { OrderJobs, OrderName } from './order-jobs.js';
import type { Findings } from './transfer/order.js';

const PROGRESS_INTERVAL_MS = 1000;

function nameOf(task: ReplicationTask): OrderName {
  return { processId: processIdOf(task), file: String(task.id) };
}

function withPool({ status }: ReplicationTask, pool: TargetPool | undefined): readonly TargetPool[] {
  const pools = status.target_pools ?? [];
  return pool === undefined ? pools : [pool, ...pools.filter(({ guid }) => guid !== pool.guid)];
}

function copyStatusAfter(
  task: ReplicationTask,
  outcome: Outcome,
  findings: Findings,
  startedAt: number,
): CopyStatus {
  const { status } = task;
  if (!outcome.ok && outcome.isAway) return { away_since: status.away_since ?? nowInSeconds() };
  const { pool, space = status.target_space, sourceDigest = status.source_digest } = findings;
  const isBehind = !outcome.ok && sourceDigest && sourceDigest !== status.source_digest;
  return {
    target_pools: withPool(task, pool),
    target_space: space ?? null,
    source_digest: sourceDigest ?? null,
    behind_since: outcome.ok ? null : (status.behind_since ?? (isBehind ? startedAt : null)),
    away_since: null,
  };
}

/** The worker of replication tasks. */
export class Transfers {
  readonly #jobs: OrderJobs;
  readonly #reporter: TaskReporter;
  readonly #progress = new Map<number, Progress>();

  constructor(jobs: OrderJobs, reporter: TaskReporter) {
    this.#jobs = jobs;
    this.#reporter = reporter;
  }

  progressOf(taskId: number): Progress | undefined {
    return this.#progress.get(taskId);
  }

  async run(task: ReplicationTask, run: Run): Promise<Outcome> {
    const order = {
      ...this.#jobs.orderFor(task, run.startedAt),
      repair: run.repair,
      pools: task.status.target_pools,
    };
    let toldAt = -Infinity;
    const onProgress = (progress: Progress): void => {
      this.#progress.set(task.id, progress);
      if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) return;
      toldAt = performance.now();
      this.#reporter.progressed(task, progress, false);
    };
    const {
      outcome,
      progress,
      findings = {},
    } = await this.#jobs
      .run(nameOf(task), task, order, run, onProgress)
      .finally(() => this.#progress.delete(task.id));
    if (outcome.ok && progress !== undefined) this.#reporter.progressed(task, progress, true);
    return { ...outcome, status: copyStatusAfter(task, outcome, findings, run.startedAt) };
  }

  /** For a task that is being deleted. Resolves once its job is gone, to the pools for which it may have holds. */
  async end(task: ReplicationTask, username: string): Promise<readonly TargetPool[]> {
    return withPool(task, (await this.#jobs.end(nameOf(task), username))?.findings?.pool);
  }
}
