import { errorMessage } from '../../common/errors.js';
import type { SshIdentity } from '../../platform/host/ssh/identity.js';
import { localHost } from '../../platform/host/zfs/host.js';
import type { TaskReporter } from '../snapshots/reporting/task-reporter.js';
import { refuse } from '../snapshots/refusals.js';
import type { TaskEditor } from '../snapshots/tasks/editor.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { TaskScheduler } from '../snapshots/tasks/scheduler.js';
import { statusAfterEdit } from '../snapshots/tasks/status.js';
import type { Timetable } from '../scheduling/timetable.js';
import { describeTarget } from '../snapshots/describe-target.js';
import { reachTarget } from './transfer/order.js';
import type { ReplicationDefinition, ReplicationTask } from '../snapshots/types.js';
import { clearCopy, releaseTree } from './copies.js';
import { defineReplication, type ReplicationRequest, requestOf } from './define.js';
import type { Transfers } from './transfers.js';

/** Replication tasks. */
export class Replications {
  readonly #registry: TaskRegistry;
  readonly #editor: TaskEditor;
  readonly #scheduler: TaskScheduler;
  readonly #timetable: Timetable;
  readonly #transfers: Transfers;
  readonly #identity: SshIdentity;
  readonly #reporter: TaskReporter;

  constructor(
    registry: TaskRegistry,
    editor: TaskEditor,
    scheduler: TaskScheduler,
    timetable: Timetable,
    transfers: Transfers,
    identity: SshIdentity,
    reporter: TaskReporter,
  ) {
    this.#registry = registry;
    this.#editor = editor;
    this.#scheduler = scheduler;
    this.#timetable = timetable;
    this.#transfers = transfers;
    this.#identity = identity;
    this.#reporter = reporter;
  }

  /** The line that lets this daemon into an account. */
  authorizedKey(): Promise<string> {
    return this.#identity.authorizedKey().catch(refuse);
  }

  create(request: ReplicationRequest): Promise<ReplicationTask> {
    return this.#editor.inTurn(async () => this.#editor.store('replication', await this.#define(request)));
  }

  /** A run that is under way goes on as it began. */
  update(task: ReplicationTask, patch: Partial<ReplicationRequest>): Promise<ReplicationTask> {
    return this.#editor.inTurn(async () => {
      const old = task.definition;
      const definition = await this.#define({ ...requestOf(old), ...patch }, task);
      const store = (): Promise<ReplicationTask> => this.#editor.store('replication', definition, task);
      if (definition.copy === old.copy && definition.ssh?.host === old.ssh?.host) return store();
      return this.#scheduler.whileIdle(task, async () => {
        await store();
        await this.#releaseTarget(task, old);
        return task;
      });
    });
  }

  /** Ends its transfer and lifts its holds. The copy stays. */
  async remove(task: ReplicationTask, username: string): Promise<void> {
    await this.#editor.inTurn(() => this.#editor.remove(task));
    await this.#transfers.end(task, username);
    await releaseTree(localHost, task.tag, task.definition.dataset).catch(refuse);
    await this.#releaseTarget(task, task.definition);
  }

  /** Makes the next run send everything anew. */
  reset(task: ReplicationTask, destroy: boolean): Promise<void> {
    return this.#scheduler.whileIdle(task, async () => {
      const target = await reachTarget(task.definition, this.#identity.folder);
      const done = await clearCopy(target, task, destroy).catch(refuse);
      await releaseTree(localHost, task.tag, task.definition.dataset).catch(refuse);
      if (done !== undefined) await this.#reporter.tell('replication', task.definition.dataset, done);
      await this.#registry.setStatus(task, {
        ...statusAfterEdit(task, task.definition, this.#timetable),
        obstacle: null,
        last_snapshot: null,
        last_snapshot_at: null,
      });
    });
  }

  async #define(request: ReplicationRequest, task?: ReplicationTask): Promise<ReplicationDefinition> {
    await this.#editor.check('replication', request, task?.definition);
    const others = this.#registry.ofKind('replication').filter((other) => other !== task);
    return defineReplication(
      this.#identity,
      request,
      others.map(({ definition }) => definition),
      task?.definition,
    );
  }

  /** A target that is gone for good must not keep its task alive. */
  async #releaseTarget({ tag }: ReplicationTask, definition: ReplicationDefinition): Promise<void> {
    try {
      await releaseTree(await reachTarget(definition, this.#identity.folder), tag, definition.copy);
    } catch (error) {
      const message = `WARNING: The hold deckhand-${tag} stays on ${describeTarget(definition)}: ${errorMessage(error)}`;
      await this.#reporter.tell('replication', definition.dataset, message, 'warning');
    }
  }
}
