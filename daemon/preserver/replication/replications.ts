import { errorMessage } from '../../common/errors.js';
import type { SshIdentity } from '../../host/ssh/identity.js';
import { localHost } from '../../host/zfs/host.js';
import type { Newsroom } from '../news/newsroom.js';
import { refuse } from '../refusals.js';
import type { TaskEditor } from '../tasks/editor.js';
import type { TaskRegistry } from '../tasks/registry.js';
import type { Scheduler } from '../tasks/scheduler.js';
import { statusAfterEdit } from '../tasks/status.js';
import type { Timetable } from '../tasks/timetable.js';
import { describeTarget, reachTarget } from '../transfer/order.js';
import type { ReplicationDefinition, ReplicationTask } from '../types.js';
import { clearCopy, releaseTree } from './copies.js';
import { defineReplication, type ReplicationRequest, requestOf } from './define.js';
import type { Transfers } from './transfers.js';

/** Replication tasks. */
export class Replications {
  constructor(
    private readonly registry: TaskRegistry,
    private readonly editor: TaskEditor,
    private readonly scheduler: Scheduler,
    private readonly timetable: Timetable,
    private readonly transfers: Transfers,
    private readonly identity: SshIdentity,
    private readonly news: Newsroom,
  ) {}

  /** The line that lets this daemon into an account. */
  authorizedKey(): Promise<string> {
    return this.identity.authorizedKey().catch(refuse);
  }

  create(request: ReplicationRequest): Promise<ReplicationTask> {
    return this.editor.inTurn(async () => this.editor.store('replication', await this.define(request)));
  }

  /** A run that is under way goes on as it began. */
  update(task: ReplicationTask, patch: Partial<ReplicationRequest>): Promise<ReplicationTask> {
    return this.editor.inTurn(async () => {
      const old = task.definition;
      const definition = await this.define({ ...requestOf(old), ...patch }, task);
      const store = (): Promise<ReplicationTask> => this.editor.store('replication', definition, task);
      if (definition.copy === old.copy && definition.ssh?.host === old.ssh?.host) return store();
      return this.scheduler.whileIdle(task, async () => {
        await store();
        await this.releaseTarget(task, old);
        return task;
      });
    });
  }

  /** Ends its transfer and lifts its holds. The copy stays. */
  async remove(task: ReplicationTask, username: string): Promise<void> {
    await this.editor.inTurn(() => this.editor.remove(task));
    await this.transfers.end(task, username);
    await releaseTree(localHost, task.tag, task.definition.dataset).catch(refuse);
    await this.releaseTarget(task, task.definition);
  }

  /** Makes the next run send everything anew. */
  reset(task: ReplicationTask, destroy: boolean): Promise<void> {
    return this.scheduler.whileIdle(task, async () => {
      const target = await reachTarget(task.definition, this.identity.folder);
      const done = await clearCopy(target, task, destroy).catch(refuse);
      await releaseTree(localHost, task.tag, task.definition.dataset).catch(refuse);
      if (done !== undefined) await this.news.tell('replication', task.definition.dataset, done);
      await this.registry.setStatus(task, {
        ...statusAfterEdit(task, task.definition, this.timetable),
        obstacle: null,
        last_snapshot: null,
        last_snapshot_at: null,
      });
    });
  }

  private async define(request: ReplicationRequest, task?: ReplicationTask): Promise<ReplicationDefinition> {
    await this.editor.check('replication', request, task?.definition);
    const others = this.registry.ofKind('replication').filter((other) => other !== task);
    return defineReplication(
      this.identity,
      request,
      others.map(({ definition }) => definition),
      task?.definition,
    );
  }

  /** A target that is gone for good must not keep its task alive. */
  private async releaseTarget({ tag }: ReplicationTask, definition: ReplicationDefinition): Promise<void> {
    try {
      await releaseTree(await reachTarget(definition, this.identity.folder), tag, definition.copy);
    } catch (error) {
      const message = `WARNING: The hold deckhand-${tag} stays on ${describeTarget(definition)}: ${errorMessage(error)}`;
      await this.news.tell('replication', definition.dataset, message, 'warning');
    }
  }
}
