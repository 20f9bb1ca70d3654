// Each hold and release is a transaction of the pool. With -r, one covers the snapshots of a name in all datasets.
import { release } from '../../../platform/host/zfs/changes.js';
import { runZfsOnEach, ZfsError, type ZfsHost } from '../../../platform/host/zfs/host.js';
import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { checked } from '../../../platform/host/zfs/names.js';
import type { SnapshotIndex } from '../../../platform/host/zfs/snapshot-index.js';
import { type DatasetPlan, isBlocked } from './plan.js';

/** Beyond this many pending snapshots, each range is held on its own, so that memory stays flat. */
const MAX_SNAPSHOTS = 20_000;
const NOTHING = /(?!)/;

/** Holds, for the length of a run, the snapshots whose name is pending in every dataset that has it. */
export class TreeHolds {
  readonly #host: ZfsHost;
  readonly #tag: string;
  readonly #root: string;
  /** Those whose range has set out, and that have not been let go since. */
  readonly #needed = new Set<string>();
  /** The names of the held snapshots, by label. */
  #labels = new Map<string, string[]>();

  constructor(host: ZfsHost, tag: string, root: string) {
    this.#host = host;
    this.#tag = tag;
    this.#root = root;
  }

  async take(index: SnapshotIndex, plans: readonly DatasetPlan[]): Promise<void> {
    const sending = plans.filter((plan) => !isBlocked(plan) && plan.end - plan.start > 1);
    const total = sending.reduce((sum, { start, end }) => sum + end - start, 0);
    if (sending.length < 2 || total > MAX_SNAPSHOTS) return;

    const labels = new Map<string, string[]>();
    const pending = new Set<string>();
    // The newest is left out, since it stays as the base.
    for (const { source, start, end } of sending) {
      for (const { name, label, holds } of source.snapshots.range(start, end - 1)) {
        if (holds === 0) pending.add(name);
        if (source.name === this.#root) labels.set(label, []);
      }
    }
    for (const list of index.values()) {
      for (const { name, label } of list) {
        const entry = labels.get(label);
        if (entry !== undefined && pending.has(name)) entry.push(name);
        else labels.delete(label);
      }
    }
    if (await this.#tryOnTree('hold', [...labels.keys()])) this.#labels = labels;
  }

  has({ label }: Pick<Snapshot, 'label'>): boolean {
    return this.#labels.has(label);
  }

  keep(snapshots: readonly Pick<Snapshot, 'name' | 'label'>[]): void {
    for (const snapshot of snapshots) if (this.has(snapshot)) this.#needed.add(snapshot.name);
  }

  letGo(snapshots: readonly Snapshot[]): void {
    for (const { name } of snapshots) this.#needed.delete(name);
  }

  /** Releases all but those that are still needed. */
  async finish(): Promise<void> {
    const entries = [...this.#labels];
    const isFree = (name: string): boolean => !this.#needed.has(name);
    const whole = new Set(entries.filter(([, names]) => names.every(isFree)).map(([label]) => label));
    const isReleased = await this.#tryOnTree('release', [...whole]);
    const rest = entries.filter(([label]) => !isReleased || !whole.has(label));
    await release(
      this.#host,
      this.#tag,
      rest.flatMap(([, names]) => names.filter(isFree)),
    );
  }

  /** Where this fails, the same is done by name. */
  async #tryOnTree(command: 'hold' | 'release', labels: readonly string[]): Promise<boolean> {
    const names = labels.map((label) => checked(`${this.#root}@${label}`));
    try {
      await runZfsOnEach(this.#host, [command, '-r', this.#tag], names, NOTHING);
      return true;
    } catch (error) {
      if (error instanceof ZfsError) return false;
      throw error;
    }
  }
}
