import { localHost, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { OffLoop } from '../../../platform/host/zfs/off-loop.js';
import { indexSnapshots, type SnapshotIndex } from '../../../platform/host/zfs/snapshot-index.js';
import { OPERATIONS, type Operations, type PruneRequest } from './operations.js';

type Name = keyof Operations;
type Operation = (
  host: ZfsHost,
  index: SnapshotIndex,
  request: PruneRequest,
  signal?: AbortSignal,
) => Promise<unknown>;

export async function listAndRun(
  { name, request }: { name: Name; request: PruneRequest },
  limit: number,
  signal?: AbortSignal,
): Promise<unknown> {
  const index = await indexSnapshots(localHost, request.dataset, { recursive: request.recursive, limit });
  return (OPERATIONS[name] as Operation)(localHost, index, request, signal);
}

const operations = new OffLoop(import.meta.url, 'listAndRun', listAndRun);

/** Lists a schedule's snapshots and works on them. */
export async function runOnSnapshots<Chosen extends Name>(
  name: Chosen,
  request: Parameters<Operations[Chosen]>[2],
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Operations[Chosen]>>> {
  return (await operations.run({ name, request }, signal)) as Awaited<ReturnType<Operations[Chosen]>>;
}
