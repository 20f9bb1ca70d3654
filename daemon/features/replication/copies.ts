import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { readAbilities } from '../../platform/host/zfs/abilities.js';
import { runZfsPatiently, tolerate, type ZfsHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, listDatasets } from '../../platform/host/zfs/listing.js';
import { checked } from '../../platform/host/zfs/names.js';
import { discardPartialReceive } from '../../platform/host/zfs/streams.js';
import { indexIfThere, releaseTree } from './bases.js';
import { setAside } from './transfer/conflicts.js';
import { holdTag, readMark } from '../snapshots/copy-marks.js';
import type { ReplicationTask } from '../snapshots/types.js';

/**
 * Clears the way for a full send: renames the copy, or destroys it. Refuses when anything in it is not this
 * task's own work. Gives what was done, or nothing when there was no copy.
 */
export async function clearCopy(
  host: ZfsHost,
  task: ReplicationTask,
  destroy: boolean,
): Promise<string | undefined> {
  const { copy } = task.definition;
  const hasTokens = (await readAbilities(host)).receiveFlags.includes('s');
  const columns = [COPY_PROPERTY, ...(hasTokens ? (['receive_resume_token'] as const) : [])] as const;
  const rows = await listDatasets(host, copy, columns).catch(tolerate([], 'missing'));
  if (rows.length === 0) return undefined;

  // A first stream that was cut off has no mark yet, and no snapshot either.
  const withSnapshots = await indexIfThere(host, copy);
  const unfinished = rows.filter(
    (row) => row.receive_resume_token !== undefined && !withSnapshots.has(row.name),
  );
  const foreign = rows.find((row) => readMark(row).tag !== task.tag && !unfinished.includes(row));
  if (foreign !== undefined) {
    throw new Refusal(
      'conflict',
      phrase`${foreign.name} on the target was not made by this task, so nothing was changed. Move it away, or choose another target`,
    );
  }

  if (rows.length === 1 && unfinished.length === 1) {
    await discardPartialReceive(host, copy);
    return `Discarded the unfinished copy ${copy}`;
  }
  if (!destroy) return `Renamed the copy ${copy} to ${await setAside(host, task.tag, copy)}`;
  await releaseTree(host, [holdTag(task.tag)], copy);
  await runZfsPatiently(host, ['destroy', '-r', checked(copy)]);
  return `Destroyed the copy ${copy}`;
}
