import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { release } from '../../platform/host/zfs/changes.js';
import { localHost } from '../../platform/host/zfs/host.js';
import type { Snapshot } from '../../platform/host/zfs/listing.js';
import { checked, isWithin } from '../../platform/host/zfs/names.js';
import { sourceHoldTags } from './copy-marks.js';
import { describeTarget } from './describe-target.js';
import { findLabeled } from './search.js';
import type { ReplicationTask } from './types.js';

/** zfs-fuse cannot list a snapshot's tags, but every ZFS refuses one that is there. */
async function hasTag(name: string, tag: string): Promise<boolean> {
  const { exitCode, stderr } = await localHost.run('zfs', ['hold', tag, checked(name)]);
  if (exitCode === 0) await release(localHost, tag, [name]);
  return stderr.includes('tag already exists');
}

async function refusalFor({ name, dataset }: Snapshot, tasks: readonly ReplicationTask[]): Promise<Refusal> {
  for (const task of tasks) {
    const { definition, id } = task;
    const isOfCopy = isWithin(dataset, definition.copy);
    if (!isOfCopy && !isWithin(dataset, definition.dataset)) continue;
    for (const tag of sourceHoldTags(task)) {
      if (!(await hasTag(name, tag))) continue;
      const words = isOfCopy ? `${id} '${definition.copy}'` : id;
      return new Refusal(
        'conflict',
        phrase`${name} is held by replication task ${id}, which copies it to ${describeTarget(definition)}. To lift the hold: deckhand replicate release ${words}`,
      );
    }
  }
  return new Refusal(
    'conflict',
    phrase`${name} is held by zfs hold, or by a replication task of another host`,
  );
}

/** Refuses, and names the task, if this snapshot is held, or with `recursive` one of that name below it. */
export async function requireUnheld(
  tasks: readonly ReplicationTask[],
  { dataset, label }: Pick<Snapshot, 'dataset' | 'label'>,
  recursive: boolean,
): Promise<void> {
  const held = (await findLabeled({ dataset, label, recursive })).find(({ holds }) => holds > 0);
  if (held !== undefined) throw await refusalFor(held, tasks);
}
