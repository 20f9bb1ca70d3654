import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { destroySnapshot, hold, rollBack, takeSnapshot } from '../../platform/host/zfs/changes.js';
import { localHost, ZfsError } from '../../platform/host/zfs/host.js';
import {
  COMMENT_PROPERTY,
  listSnapshots,
  type Snapshot,
  streamSnapshots,
} from '../../platform/host/zfs/listing.js';
import { isSnapshotName, isWithin, MAX_NAME_LENGTH } from '../../platform/host/zfs/names.js';
import type { TaskReporter } from './reporting/task-reporter.js';
import { refuse } from './refusals.js';
import type { PreserverSettings } from './settings.js';
import type { TaskRegistry } from './tasks/registry.js';
import type { TaskScheduler } from './tasks/scheduler.js';
import { nowInSeconds } from '../scheduling/zone.js';
import { sourceHoldTags } from './copy-marks.js';
import { requireUnheld } from './holders.js';
import { listOrigins, scheduledLabel } from './prune.js';
import { selectChildren } from './selection.js';

const MAX_NAMED_IN_MESSAGE = 20;
const MAX_NAMED_IN_REPLY = 10_000;

function fullName(dataset: string, label: string): string {
  if (isSnapshotName(`${dataset}@${label}`)) return `${dataset}@${label}`;
  throw new Refusal('invalid', phrase`A snapshot's full name may have at most ${MAX_NAME_LENGTH} characters`);
}

function listOf(snapshots: readonly Snapshot[]): string {
  const names = snapshots.slice(0, MAX_NAMED_IN_MESSAGE).map(({ name }) => name);
  return names.join(', ') + (snapshots.length > names.length ? ` (+${snapshots.length - names.length})` : '');
}

async function listNamesakes(root: string, label: string): Promise<Snapshot[]> {
  const found: Snapshot[] = [];
  for await (const { snapshots } of streamSnapshots(localHost, root, { recursive: true }))
    found.push(...snapshots.filter((snapshot) => snapshot.label === label));
  return found;
}

export interface NewSnapshot {
  readonly dataset: string;
  readonly label?: string;
  readonly comment?: string;
  readonly recursive: boolean | null;
}

/** What a person does to single snapshots. No schedule ever prunes one that is made here. */
export class ManualSnapshots {
  readonly #registry: TaskRegistry;
  readonly #scheduler: TaskScheduler;
  readonly #settings: PreserverSettings;
  readonly #reporter: TaskReporter;

  constructor(
    registry: TaskRegistry,
    scheduler: TaskScheduler,
    settings: PreserverSettings,
    reporter: TaskReporter,
  ) {
    this.#registry = registry;
    this.#scheduler = scheduler;
    this.#settings = settings;
    this.#reporter = reporter;
  }

  /** Gives the snapshot's full name. */
  async create(request: NewSnapshot): Promise<string> {
    const { dataset, comment, label = scheduledLabel(nowInSeconds()).replace('auto', 'manual') } = request;
    const name = fullName(dataset, label);
    const children = await selectChildren(dataset, this.#settings.isRecursive(request), []).catch(refuse);
    for (const child of [...children.included, ...children.excluded]) fullName(child, label);
    const properties = comment ? { [COMMENT_PROPERTY]: comment } : undefined;
    await takeSnapshot(localHost, { root: dataset, label, properties: properties ?? {}, ...children }).catch(
      refuse,
    );
    await this.#reporter.tell('snapshot', dataset, `Created snapshot ${name}`);
    await this.#scheduler.followSnapshot(dataset);
    return name;
  }

  async remove(dataset: string, label: string, recursive: boolean): Promise<void> {
    const name = fullName(dataset, label);
    await this.#locate(dataset, name);
    await requireUnheld(this.#registry.ofKind('replication'), { dataset, label }, recursive).catch(refuse);
    await destroySnapshot(localHost, name, recursive).catch(refuse);
    await this.#reporter.tell('snapshot', dataset, `Removed snapshot ${name}`);
  }

  /** Also removes the snapshots below that were taken in one step with it, but none that only has the same name. */
  async removeAsTaken(dataset: string, label: string): Promise<void> {
    const name = fullName(dataset, label);
    const { snapshot } = await this.#locate(dataset, name);
    const namesakes = await listNamesakes(dataset, label).catch(refuse);
    const together = namesakes.filter(({ txg }) => txg === snapshot.txg);
    if (together.length === namesakes.length) return this.remove(dataset, label, true);

    // No one command takes just these, so look for what would stop it halfway.
    for (const held of together.filter(({ holds }) => holds > 0))
      await requireUnheld(this.#registry.ofKind('replication'), held, false).catch(refuse);
    // Its own goes last, so that after a failure there still is a snapshot to remove.
    for (const child of together.filter((other) => other.name !== name))
      await destroySnapshot(localHost, child.name).catch(refuse);
    await this.remove(dataset, label, false);
  }

  /** Gives the names of the newer snapshots that were destroyed. */
  async revert(dataset: string, label: string, force: boolean): Promise<string[]> {
    const name = fullName(dataset, label);
    const { newer } = await this.#locate(dataset, name);
    const names = newer.map((snapshot) => snapshot.name);
    if (newer.length > 0 && !force) {
      throw new Refusal(
        'conflict',
        phrase`Reverting to ${name} destroys the newer snapshots ${listOf(newer)}. Repeat the request with force to go ahead`,
        {
          extra: { snapshots: names.slice(0, MAX_NAMED_IN_REPLY) },
        },
      );
    }
    const origins = await listOrigins(localHost, dataset).catch(refuse);
    const cloned = newer.filter((snapshot) => origins.has(snapshot.name));
    if (cloned.length > 0) {
      throw new Refusal(
        'conflict',
        phrase`Reverting would destroy the clones of ${listOf(cloned)}. Promote or destroy them first`,
      );
    }
    await this.#withoutOwnHolds(dataset, newer, () => rollBack(localHost, name, force)).catch(refuse);
    await this.#reporter.tell('snapshot', dataset, `Reverted ${dataset} to ${name}`);
    return names;
  }

  async #locate(dataset: string, name: string): Promise<{ snapshot: Snapshot; newer: Snapshot[] }> {
    const snapshots = await listSnapshots(localHost, dataset, { recursive: false }).catch(refuse);
    const index = snapshots.findIndex((snapshot) => snapshot.name === name);
    const snapshot = snapshots[index];
    if (snapshot === undefined) throw new Refusal('notFound', phrase`There is no snapshot ${name}`);
    return { snapshot, newer: snapshots.slice(index + 1) };
  }

  /** Lifts the holds of this host's replication tasks, and puts them back if the work fails. Other holds stop it. */
  async #withoutOwnHolds(
    dataset: string,
    snapshots: readonly Snapshot[],
    work: () => Promise<void>,
  ): Promise<void> {
    const tasks = this.#registry
      .ofKind('replication')
      .filter(({ definition }) => definition.direction !== 'pull' && isWithin(dataset, definition.dataset));
    const lifted: { tag: string; name: string }[] = [];
    const liftAndWork = async (): Promise<void> => {
      for (const { name, holds } of snapshots.filter((snapshot) => snapshot.holds > 0)) {
        let left = holds;
        for (const tag of tasks.flatMap(sourceHoldTags)) {
          if ((await localHost.run('zfs', ['release', tag, name])).exitCode !== 0) continue;
          lifted.push({ tag, name });
          left--;
        }
        if (left > 0) throw new ZfsError(`${name} is being held by zfs hold`);
      }
      await work();
    };
    const locked = tasks.reduce((inner, task) => () => this.#scheduler.whileIdle(task, inner), liftAndWork);
    await (snapshots.length > 0 ? locked() : work()).catch(async (error: unknown) => {
      for (const { tag, name } of lifted) await hold(localHost, tag, [name]);
      throw error;
    });
  }
}
