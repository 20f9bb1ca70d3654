import { readPool } from '../../platform/host/zfs/abilities.js';
import { poolOf } from '../../platform/host/zfs/names.js';
import { SYNC } from '../scheduling/frequency.js';
import { nowInSeconds } from '../scheduling/zone.js';
import type { PreserverSettings } from '../snapshots/settings.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { TaskScheduler } from '../snapshots/tasks/scheduler.js';
import type { ReplicationTask } from '../snapshots/types.js';
import { hostsOf, isAway } from './hosts.js';
import { SourceProbe } from './source-probe.js';
import { Slots } from './transfer/slots.js';

/** A task that runs by the clock is looked at only to know how far behind it is. */
const SLOW_LOOK_EVERY = 10;
/** Where a look takes long, the pause after it is so many times as long. */
const PAUSE_FACTOR = 10;
const LOOKS_AT_ONCE = 8;

interface Watch {
  readonly probe: SourceProbe;
  ticks: number;
  /** Infinite during a look. */
  pausedUntil: number;
  /** What the latest run that this started was for. A run that was killed is not started again for the same. */
  served: { digest?: string; pool?: string };
}

interface FollowerDeps {
  readonly registry: TaskRegistry;
  readonly scheduler: Pick<TaskScheduler, 'wake'>;
  readonly settings: PreserverSettings;
  readonly sshFolder: string;
}

/** Notices what no schedule of this daemon causes: other tools' snapshots, and removable targets that come and go. */
export class Follower {
  readonly #deps: FollowerDeps;
  readonly #watches = new WeakMap<ReplicationTask, Watch>();
  readonly #slots = new Slots(LOOKS_AT_ONCE);

  constructor(deps: FollowerDeps) {
    this.#deps = deps;
  }

  /** Call it at each poll. It does not wait for the looks that it starts. */
  tick(): void {
    for (const task of this.#deps.registry.ofKind('replication')) {
      const watch = this.#watches.get(task) ?? {
        probe: new SourceProbe(),
        ticks: 0,
        pausedUntil: 0,
        served: {},
      };
      this.#watches.set(task, watch);
      const { enabled, frequency, removable } = task.definition;
      const isTurn = ++watch.ticks % SLOW_LOOK_EVERY === 0 || frequency === SYNC || removable;
      if (!enabled || !isTurn || performance.now() < watch.pausedUntil) continue;
      watch.pausedUntil = Infinity;
      void this.#slots.run(() => this.#look(task, watch));
    }
  }

  async #look(task: ReplicationTask, watch: Watch): Promise<void> {
    const { registry, settings, sshFolder } = this.#deps;
    const { definition, tag } = task;
    const knownDigest = task.status.source_digest;
    let listingMs = 0;
    try {
      const route: Parameters<typeof hostsOf> = [definition, sshFolder, `follower-${task.id}`];
      const started = performance.now();
      const { dataset, exclude } = definition;
      const digest = await watch.probe.read(
        route,
        { dataset, exclude, recursive: settings.isRecursive(definition) },
        tag,
      );
      listingMs = performance.now() - started;
      // A run that ended meanwhile may have seen later snapshots than this look did.
      if (task.status.source_digest !== knownDigest) return;
      await this.#noteLag(task, digest);
      if (definition.removable) {
        const { target } = await hostsOf(...route);
        await this.#serveTarget(task, watch, (await readPool(target, poolOf(definition.copy))).guid);
      }
      const isNew = digest !== '' && digest !== knownDigest && digest !== watch.served.digest;
      if (
        definition.frequency === SYNC &&
        isNew &&
        task.status.next_run === null &&
        (await this.#makeDue(task))
      )
        watch.served.digest = digest;
    } catch (error) {
      if (isAway(definition, error)) {
        if (!task.status.away_since) await registry.setStatus(task, { away_since: nowInSeconds() });
      } else if (definition.frequency === SYNC && task.status.failures === 0) {
        // The run meets the same fault, and then alerts and retries as for any other.
        await this.#makeDue(task);
      }
    } finally {
      watch.pausedUntil = performance.now() + (listingMs > 3000 ? PAUSE_FACTOR * listingMs : 0);
    }
  }

  async #noteLag(task: ReplicationTask, digest: string): Promise<void> {
    const { source_digest: known, last_success: success, behind_since: since } = task.status;
    // An earlier release did not note what its runs saw.
    const isKnown = known !== undefined || success === null;
    if (!since && isKnown && digest !== '' && digest !== known)
      await this.#deps.registry.setStatus(task, { behind_since: nowInSeconds() });
  }

  /** A disk that is back, or another of the same name, is served at once. */
  async #serveTarget(task: ReplicationTask, watch: Watch, guid: string): Promise<void> {
    const { away_since: awaySince, target_pools: [latest] = [] } = task.status;
    const isOther = guid !== latest?.guid && guid !== watch.served.pool;
    if (!awaySince && !isOther) return;
    if (task.definition.frequency !== 'manual' && !(await this.#makeDue(task))) return;
    watch.served.pool = guid;
    if (awaySince) await this.#deps.registry.setStatus(task, { away_since: null });
  }

  async #makeDue(task: ReplicationTask): Promise<boolean> {
    if (task.status.state !== 'idle' || !task.definition.enabled) return false;
    await this.#deps.registry.setStatus(task, { next_run: nowInSeconds() });
    this.#deps.scheduler.wake();
    return true;
  }
}
