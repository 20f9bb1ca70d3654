import { createHash } from 'node:crypto';
import { type Abilities, readAbilities } from '../../../platform/host/zfs/abilities.js';
import { destroySnapshots } from '../../../platform/host/zfs/changes.js';
import { runZfsOnEach, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { SCHEDULE_PROPERTY, type Snapshot } from '../../../platform/host/zfs/listing.js';
import { checked, matchesPattern } from '../../../platform/host/zfs/names.js';
import type { SnapshotIndex, SnapshotList } from '../../../platform/host/zfs/snapshot-index.js';
import { Zone } from '../../scheduling/zone.js';
import { adoptedMark, isOwnedBy, type KeepReason, listOrigins, type PruneScope } from '../prune.js';
import { applyRetention } from '../retention.js';

// What is done with one schedule's snapshots. Requests and results are plain data, since a thread may do the work.

/** Of the kept snapshots and of the others, a plan names so many each. */
export const MAX_NAMED_IN_PLAN = 100_000;
const MAX_NAMED_AS_PRUNED = 20;
const BATCH_SIZE = 2000;

export interface PruneRequest extends PruneScope {
  readonly timeZone: string;
}

export interface PlanRequest extends PruneRequest {
  /** The snapshot that the next run will take before it prunes. */
  readonly nextRun: { readonly at: number; readonly datasets: readonly string[] };
  /** Also judges the snapshots of no schedule whose names match, on the datasets of the next run. */
  readonly adopting?: string;
}

export interface PlannedSnapshot {
  readonly name: string;
  readonly created: number;
  readonly kept_by: readonly KeepReason[];
}

export interface PrunePlan {
  readonly keep: readonly PlannedSnapshot[];
  readonly destroy: readonly PlannedSnapshot[];
  readonly keep_count: number;
  readonly destroy_count: number;
  readonly next_run_destroys: number;
}

export interface AdoptionPlan extends PrunePlan {
  readonly matched: number;
  /** Stands for the matching snapshots and the retention that the preview showed. */
  readonly confirm: string;
}

interface Judging {
  readonly request: PruneRequest;
  readonly origins: ReadonlySet<string | undefined>;
  readonly isOwn: (snapshot: Snapshot) => boolean;
}

/** One dataset's verdicts, made one at a time. `nextAt` leaves room for a snapshot that is yet to be taken. */
function* judge(
  list: SnapshotList,
  { request, origins, isOwn }: Judging,
  nextAt?: number,
): Generator<[Snapshot, KeepReason[]]> {
  const created: number[] = [];
  for (const snapshot of list) if (isOwn(snapshot)) created.push(snapshot.created);
  if (nextAt !== undefined) created.push(nextAt);
  const rules = applyRetention(created, request.retention, Zone.named(request.timeZone));
  let index = 0;
  for (const snapshot of list) {
    if (!isOwn(snapshot)) continue;
    const reasons: KeepReason[] = [...(rules[index++] ?? [])];
    if (snapshot.holds > 0) reasons.push('held');
    if (origins.has(snapshot.name)) reasons.push('cloned');
    yield [snapshot, reasons];
  }
}

function adoptionTest({ adopting, nextRun }: PlanRequest): (snapshot: Snapshot) => boolean {
  const datasets = new Set(nextRun.datasets);
  return ({ schedule, dataset, label }) =>
    adopting !== undefined &&
    schedule === undefined &&
    datasets.has(dataset) &&
    matchesPattern(label, adopting);
}

async function plan(host: ZfsHost, index: SnapshotIndex, request: PlanRequest): Promise<AdoptionPlan> {
  const isAdopted = adoptionTest(request);
  const isOwn = (snapshot: Snapshot): boolean => isOwnedBy(snapshot, request.tag) || isAdopted(snapshot);
  const judging = { request, isOwn, origins: await listOrigins(host, request.dataset) };
  const named = { keep: [] as PlannedSnapshot[], destroy: [] as PlannedSnapshot[] };
  const counts = { keep_count: 0, destroy_count: 0, next_run_destroys: 0, matched: 0 };
  const hash = createHash('sha256').update(JSON.stringify([request.tag, request.retention]));
  const growing = new Set(request.nextRun.datasets);
  for (const list of index.values()) {
    for (const [snapshot, reasons] of judge(list, judging)) {
      const fate = reasons.length > 0 ? 'keep' : 'destroy';
      if (++counts[`${fate}_count`] <= MAX_NAMED_IN_PLAN)
        named[fate].push({ name: snapshot.name, created: snapshot.created, kept_by: reasons });
      if (!isAdopted(snapshot)) continue;
      counts.matched++;
      hash.update(`${snapshot.guid} `);
    }
    for (const [, reasons] of judge(
      list,
      judging,
      growing.has(list.dataset) ? request.nextRun.at : undefined,
    ))
      if (reasons.length === 0) counts.next_run_destroys++;
  }
  return { ...named, ...counts, confirm: hash.digest('hex').slice(0, 24) };
}

/** Marks the matching snapshots as the schedule's, unless they are no longer those of the preview. */
async function adopt(
  host: ZfsHost,
  index: SnapshotIndex,
  request: PlanRequest & { readonly confirm: string },
): Promise<AdoptionPlan> {
  const planned = await plan(host, index, request);
  if (planned.confirm !== request.confirm) return planned;
  const isAdopted = adoptionTest(request);
  const command = ['set', `${SCHEDULE_PROPERTY}=${adoptedMark(request.tag)}`];
  for (const list of index.values()) {
    for (let start = 0; start < list.length; start += BATCH_SIZE) {
      const names = [...list.range(start, start + BATCH_SIZE)]
        .filter(isAdopted)
        .map(({ name }) => checked(name));
      await runZfsOnEach(host, command, names, /does not exist/);
    }
  }
  return planned;
}

/** `names` is empty when there are too many to tell. */
async function prune(
  host: ZfsHost,
  index: SnapshotIndex,
  request: PruneRequest,
  signal?: AbortSignal,
): Promise<{ count: number; names: string[] }> {
  const origins = await listOrigins(host, request.dataset);
  const judging = { request, origins, isOwn: (snapshot: Snapshot) => isOwnedBy(snapshot, request.tag) };
  let [count, names, abilities] = [0, [] as string[], undefined as Abilities | undefined];
  const doomed: Snapshot[] = [];
  const destroy = async (): Promise<void> => {
    if (doomed.length > 1) abilities ??= await readAbilities(host);
    const destroyed = await destroySnapshots(host, signal?.aborted ? [] : doomed, abilities);
    count += destroyed.length;
    names = count > MAX_NAMED_AS_PRUNED ? [] : [...names, ...destroyed];
    doomed.length = 0;
  };
  for (const list of index.values()) {
    for (const [snapshot, reasons] of judge(list, judging))
      if (reasons.length === 0 && doomed.push(snapshot) === BATCH_SIZE) await destroy();
  }
  await destroy();
  return { count, names };
}

export const OPERATIONS = { plan, adopt, prune };

export type Operations = typeof OPERATIONS;
