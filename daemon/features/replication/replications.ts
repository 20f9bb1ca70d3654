import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { readPool } from '../../platform/host/zfs/abilities.js';
import { exists } from '../../platform/host/zfs/listing.js';
import { isWithin, poolOf } from '../../platform/host/zfs/names.js';
import type { Timetable } from '../scheduling/timetable.js';
import { nowInSeconds } from '../scheduling/zone.js';
import { holdTag, sourceHoldTags } from '../snapshots/copy-marks.js';
import { describeSource, describeTarget } from '../snapshots/describe-target.js';
import { refuse } from '../snapshots/refusals.js';
import type { TargetPool } from '../snapshots/replication-types.js';
import type { TaskReporter } from '../snapshots/reporting/task-reporter.js';
import type { TaskEditor } from '../snapshots/tasks/editor.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { TaskScheduler } from '../snapshots/tasks/scheduler.js';
import { statusAfterEdit } from '../snapshots/tasks/status.js';
import type { Repair, ReplicationDefinition, ReplicationTask } from '../snapshots/types.js';
import type { Identities } from './access.js';
import { releaseTree } from './bases.js';
import { clearCopy } from './copies.js';
import {
  checkPull,
  defineReplication,
  isSameTargetHost,
  type ReplicationRequest,
  requestOf,
} from './define.js';
import { type Hosts, hostsOf } from './hosts.js';
import type { OrderJobs } from './order-jobs.js';
import { confirmationOf, previewPruning } from './prune-preview.js';
import type { PrunePreview } from './transfer/preview.js';
import type { Transfers } from './transfers.js';
import type { Verifications } from './verifications.js';

interface ReplicationsDeps {
  readonly registry: TaskRegistry;
  readonly editor: TaskEditor;
  readonly scheduler: TaskScheduler;
  readonly timetable: Timetable;
  readonly jobs: OrderJobs;
  readonly transfers: Transfers;
  readonly verifications: Verifications;
  readonly identities: Identities;
  readonly reporter: TaskReporter;
}

type Pruning = Partial<Pick<ReplicationDefinition, 'target_retention' | 'adopted'>>;

/** Replication tasks. */
export class Replications {
  readonly #deps: ReplicationsDeps;

  constructor(deps: ReplicationsDeps) {
    this.#deps = deps;
  }

  /** The line that lets this daemon into an account, or through one. */
  authorizedKey(use: keyof Identities = 'commands'): Promise<string> {
    return this.#deps.identities[use].authorizedKey().catch(refuse);
  }

  create(request: ReplicationRequest): Promise<ReplicationTask> {
    return this.#deps.editor.inTurn(async () => this.#store((await this.#define(request)).definition));
  }

  /** A run that is under way goes on as it began. */
  update(task: ReplicationTask, patch: Partial<ReplicationRequest>): Promise<ReplicationTask> {
    const { editor, scheduler, registry } = this.#deps;
    return editor.inTurn(async () => {
      const old = task.definition;
      const { definition, poolGuid } = await this.#define({ ...requestOf(old), ...patch }, task);
      if (definition.copy === old.copy && isSameTargetHost(definition, old))
        return this.#store(definition, task);
      return scheduler.whileIdle(task, async () => {
        await this.#store(definition, task);
        await this.#tryReleasing(task, old, 'target', [holdTag(task.tag)]);
        const pools = task.status.target_pools ?? [];
        const left = pools.filter(({ guid }) => guid !== poolGuid);
        await this.#tryReleasing(
          task,
          definition,
          'source',
          left.map(({ hold }) => hold),
        );
        const kept = pools.filter((pool) => !left.includes(pool));
        await registry.setStatus(task, {
          target_pools: kept,
          target_space: null,
          source_digest: null,
          away_since: null,
        });
        return task;
      });
    });
  }

  /** Ends its jobs and lifts its holds. The copy stays. */
  async remove(task: ReplicationTask, username: string): Promise<void> {
    const { editor, transfers, verifications } = this.#deps;
    await editor.inTurn(() => editor.remove(task));
    await verifications.end(task, username);
    const pools = await transfers.end(task, username);
    const holds = sourceHoldTags({ ...task, status: { ...task.status, target_pools: pools } });
    await this.#tryReleasing(task, task.definition, 'source', holds);
    await this.#tryReleasing(task, task.definition, 'target', [holdTag(task.tag)]);
  }

  /** Makes the next run send everything anew, to the pool that is there now. */
  reset(task: ReplicationTask, destroy: boolean): Promise<void> {
    const { scheduler, reporter, registry, timetable } = this.#deps;
    const { dataset, copy } = task.definition;
    const work = async (): Promise<void> => {
      const { source, target } = await this.#hostsOf(task.definition);
      const done = await clearCopy(target, task, destroy);
      const pools = task.status.target_pools ?? [];
      const { guid } = await readPool(target, poolOf(copy));
      const holds =
        pools.length === 0
          ? [holdTag(task.tag)]
          : pools.filter((pool) => pool.guid === guid).map(({ hold }) => hold);
      await releaseTree(source, holds, dataset);
      if (done !== undefined) await reporter.tell('replication', dataset, done);
      await registry.setStatus(task, {
        ...statusAfterEdit(task, task.definition, timetable),
        obstacle: null,
        last_snapshot: null,
        last_snapshot_at: null,
        behind_since: nowInSeconds(),
      });
    };
    return scheduler.whileIdle(task, work).catch(refuse);
  }

  /** Starts a run that first repairs these datasets of the copy, each named as on either side. */
  async repair(
    task: ReplicationTask,
    action: Repair,
    datasets: readonly string[],
    username: string,
  ): Promise<void> {
    const { definition, status } = task;
    const all = status.obstacle?.reason === 'conflict' ? status.obstacle.conflicts : [];
    const conflicts = datasets.map((name) => {
      const copy = isWithin(name, definition.dataset)
        ? definition.copy + name.slice(definition.dataset.length)
        : name;
      const conflict =
        all.find(({ dataset }) => dataset === name) ?? all.find(({ dataset }) => dataset === copy);
      if (conflict === undefined) throw new Refusal('conflict', phrase`${name} has no conflict to repair`);
      if (action === 'roll_back' && conflict.reason === 'unrelated')
        throw new Refusal(
          'conflict',
          phrase`${conflict.dataset} has no snapshot in common to roll back to. Set it aside`,
        );
      return conflict;
    });
    await this.#deps.scheduler.runNow(task, username, { repair: { action, conflicts } });
  }

  /** Lifts the task's holds from a dataset of the source or of the copy and all below it, until the next run. */
  release(task: ReplicationTask, dataset = task.definition.dataset): Promise<void> {
    const { definition } = task;
    const work = async (): Promise<void> => {
      const { source, target } = await this.#hostsOf(definition);
      if (isWithin(dataset, definition.copy) && !isWithin(dataset, definition.dataset))
        return releaseTree(target, [holdTag(task.tag)], dataset);
      // Any name will do, since a dataset takes its holds along when it is renamed out of the task.
      if (!(await exists(source, dataset)))
        throw new Refusal('notFound', phrase`There is no dataset ${dataset}`);
      await releaseTree(source, sourceHoldTags(task), dataset);
    };
    return this.#deps.scheduler.whileIdle(task, work).catch(refuse);
  }

  /** Gives up the base that the source keeps for a disk that will not come back. */
  forgetPool(task: ReplicationTask, guid: string): Promise<void> {
    const { scheduler, registry } = this.#deps;
    const work = async (): Promise<void> => {
      const pools: readonly TargetPool[] = task.status.target_pools ?? [];
      const pool = pools.find((each) => each.guid === guid);
      if (pool === undefined)
        throw new Refusal('notFound', phrase`This task knows no pool with the GUID ${guid}`);
      const { source } = await this.#hostsOf(task.definition);
      await releaseTree(source, [pool.hold], task.definition.dataset, { withBookmarks: true });
      await registry.setStatus(task, { target_pools: pools.filter((each) => each !== pool) });
    };
    return scheduler.whileIdle(task, work).catch(refuse);
  }

  /** What the next run would prune on the copy, after these changes. `confirm` is what `adopt` asks for. */
  async dryRun(task: ReplicationTask, changes: Pruning): Promise<PrunePreview & { confirm: string }> {
    const { target_retention = task.definition.target_retention, adopted = task.definition.adopted } =
      changes;
    const definition = { ...task.definition, target_retention, adopted };
    checkPull(definition);
    const order = this.#deps.jobs.orderFor({ tag: task.tag, definition }, nowInSeconds());
    return { ...(await previewPruning(order).catch(refuse)), confirm: confirmationOf(task.tag, definition) };
  }

  /** From now on, the retention also prunes the copy's snapshots that match. Giving patterns up needs no preview. */
  async adopt(task: ReplicationTask, adopted: readonly string[], confirm: string | undefined): Promise<void> {
    await this.#deps.editor.inTurn(() => {
      const definition = { ...task.definition, adopted };
      const isWider = adopted.some((pattern) => !task.definition.adopted?.includes(pattern));
      if (isWider && confirm !== confirmationOf(task.tag, definition))
        throw new Refusal(
          'conflict',
          phrase`Adopting needs the confirm value of a dry run with these patterns and the task's present retention`,
        );
      return this.#store(definition, task);
    });
  }

  async #define(request: ReplicationRequest, task?: ReplicationTask): ReturnType<typeof defineReplication> {
    const { editor, registry, identities, timetable } = this.#deps;
    const old = task?.definition;
    // A task follows its own dataset to a new name, once the old one is gone.
    const isRenamed =
      old !== undefined &&
      old.dataset !== request.dataset &&
      !(await exists((await this.#hostsOf(old)).source, old.dataset));
    await editor.check('replication', request, isRenamed ? request : old);
    if (request.verify_frequency) await timetable.learn(request.verify_frequency);
    const others = registry.ofKind('replication').filter((other) => other !== task);
    return defineReplication(
      identities,
      request,
      others.map(({ definition }) => definition),
      old,
    );
  }

  async #store(definition: ReplicationDefinition, task?: ReplicationTask): Promise<ReplicationTask> {
    const old = task?.definition;
    const stored = await this.#deps.editor.store('replication', definition, task);
    if (definition.verify_frequency !== old?.verify_frequency || definition.enabled !== old?.enabled)
      await this.#deps.verifications.retime(stored);
    return stored;
  }

  #hostsOf(definition: ReplicationDefinition): Promise<Hosts> {
    return hostsOf(definition, this.#deps.identities.commands.folder, crypto.randomUUID());
  }

  /** A host that is gone for good must not keep its task alive. */
  async #tryReleasing(
    task: ReplicationTask,
    definition: ReplicationDefinition,
    side: keyof Hosts,
    holds: readonly string[],
  ): Promise<void> {
    if (holds.length === 0) return;
    const isSource = side === 'source';
    try {
      const host = (await this.#hostsOf(definition))[side];
      await releaseTree(host, holds, isSource ? definition.dataset : definition.copy, {
        withBookmarks: isSource,
      });
    } catch (error) {
      const place = isSource ? describeSource(definition) : describeTarget(definition);
      const message = `WARNING: The hold ${holdTag(task.tag)} stays on ${place}: ${errorMessage(error)}`;
      await this.#deps.reporter.tell('replication', definition.dataset, message, 'warning');
    }
  }
}
