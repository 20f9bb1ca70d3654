import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { destroySnapshot, hold, rollBack, takeSnapshot } from '../../platform/host/zfs/changes.js';
import { localHost, ZfsError } from '../../platform/host/zfs/host.js';
import { COMMENT_PROPERTY, exists } from '../../platform/host/zfs/listing.js';
import { isSnapshotName, isWithin, MAX_NAME_LENGTH } from '../../platform/host/zfs/names.js';
import type { TaskReporter } from './reporting/task-reporter.js';
import { refuse } from './refusals.js';
import type { PreserverSettings } from './settings.js';
import type { TaskRegistry } from './tasks/registry.js';
import type { TaskScheduler } from './tasks/scheduler.js';
import { nowInSeconds } from '../scheduling/zone.js';
import { sourceHoldTags } from './copy-marks.js';
import { requireUnheld } from './holders.js';
import { scheduledLabel } from './prune.js';
import { findLabeled, findNewer, type Newer } from './search.js';
import { selectChildren } from './selection.js';

const MAX_NAMED_IN_MESSAGE = 20;
const MAX_NAMED_IN_REPLY = 10_000;

function fullName(dataset: string, label: string): string {
  if (isSnapshotName(`${dataset}@${label}`)) return `${dataset}@${label}`;
  throw new Refusal('invalid', phrase`A snapshot's full name may have at most ${MAX_NAME_LENGTH} characters`);
}

function listOf(all: readonly string[], count = all.length): string {
  const names = all.slice(0, MAX_NAMED_IN_MESSAGE);
  return names.join(', ') + (count > names.length ? ` (+${count - names.length})` : '');
}

function missing(name: string): Refusal {
  return new Refusal('notFound', phrase`There is no snapshot ${name}`);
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
    if (!(await exists(localHost, name).catch(refuse))) throw missing(name);
    await requireUnheld(this.#registry.ofKind('replication'), { dataset, label }, recursive).catch(refuse);
    await destroySnapshot(localHost, name, recursive).catch(refuse);
    await this.#reporter.tell('snapshot', dataset, `Removed snapshot ${name}`);
  }

  /** Also removes the snapshots below that were taken in one step with it, but none that only has the same name. */
  async removeAsTaken(dataset: string, label: string): Promise<void> {
    const name = fullName(dataset, label);
    const namesakes = await findLabeled({ dataset, label, recursive: true }).catch(refuse);
    const snapshot = namesakes.find((each) => each.name === name);
    if (snapshot === undefined) throw missing(name);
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
    const newer = await findNewer(dataset, label).catch(refuse);
    if (newer === undefined) throw missing(name);
    const { names, count, cloned } = newer;
    if (count > 0 && !force) {
      throw new Refusal(
        'conflict',
        phrase`Reverting to ${name} destroys the newer snapshots ${listOf(names, count)}. Repeat the request with force to go ahead`,
        {
          extra: { snapshots: names.slice(0, MAX_NAMED_IN_REPLY) },
        },
      );
    }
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

  /** Lifts the holds of this host's replication tasks, and puts them back if the work fails. Other holds stop it. */
  async #withoutOwnHolds(dataset: string, { count, held }: Newer, work: () => Promise<void>): Promise<void> {
    const tasks = this.#registry
      .ofKind('replication')
      .filter(({ definition }) => definition.direction !== 'pull' && isWithin(dataset, definition.dataset));
    const lifted: { tag: string; name: string }[] = [];
    const liftAndWork = async (): Promise<void> => {
      for (const { name, holds } of held) {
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
    await (count > 0 ? locked() : work()).catch(async (error: unknown) => {
      for (const { tag, name } of lifted) await hold(localHost, tag, [name]);
      throw error;
    });
  }
}
