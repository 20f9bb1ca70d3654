import {
  type Abilities,
  type PoolFacts,
  readAbilities,
  readPool,
} from '../../../platform/host/zfs/abilities.js';
import type { ZfsHost } from '../../../platform/host/zfs/host.js';
import { poolOf } from '../../../platform/host/zfs/names.js';
import type { ReplicationDefinition } from '../../snapshots/types.js';
import type { Hosts } from '../hosts.js';

/** The two machines of a transfer, and what both can do. */
export interface Ends extends Hosts {
  readonly sender: Abilities;
  readonly receiver: Abilities;
  readonly targetPoolGuid: string;
  readonly canBookmark: boolean;
  readonly canResume: boolean;
  readonly canSendRaw: boolean;
  /** `receive -o` and `-x`. */
  readonly canSetProperties: boolean;
  /** For streams that are not raw. */
  readonly sendFlags: readonly string[];
}

async function meet(host: ZfsHost, dataset: string): Promise<[Abilities, PoolFacts]> {
  // The first command logs in, and all later ones share that login.
  return [await readAbilities(host), await readPool(host, poolOf(dataset))];
}

export async function negotiate(
  { source, target }: Hosts,
  { dataset, copy }: Pick<ReplicationDefinition, 'dataset' | 'copy'>,
): Promise<Ends> {
  const [[sender, sourcePool], [receiver, { guid, features }]] = await Promise.all([
    meet(source, dataset),
    meet(target, copy),
  ]);
  const both = (flag: string, ...needed: string[]): boolean =>
    sender.sendFlags.includes(flag) && needed.every((feature) => features.has(feature));
  return {
    source,
    target,
    sender,
    receiver,
    targetPoolGuid: guid,
    canBookmark: sender.bookmarks && sourcePool.features.has('bookmarks'),
    canResume: both('t', 'extensible_dataset') && receiver.receiveFlags.includes('s'),
    canSendRaw: both('w', 'encryption'),
    canSetProperties: receiver.receiveFlags.includes('o') && receiver.receiveFlags.includes('x'),
    sendFlags: [
      ...(both('L', 'large_blocks') ? ['-L'] : []),
      ...(both('c', 'lz4_compress', 'zstd_compress') ? ['-c'] : []),
    ],
  };
}
