import { SshConnection, SshError } from '../../platform/host/ssh/connection.js';
import { isZfsError, localHost, type ZfsHost } from '../../platform/host/zfs/host.js';
import { poolOf } from '../../platform/host/zfs/names.js';
import type { ReplicationDefinition } from '../snapshots/types.js';

export interface Hosts {
  readonly source: ZfsHost;
  readonly target: ZfsHost;
}

/** Logs in nowhere yet. Commands under the same `shareAs` name use one login. */
export async function hostsOf(
  { ssh, direction }: Pick<ReplicationDefinition, 'ssh' | 'direction'>,
  sshFolder: string,
  shareAs?: string,
): Promise<Hosts> {
  const other = ssh === null ? localHost : await SshConnection.open(sshFolder, ssh, shareAs);
  return direction === 'pull' ? { source: other, target: localHost } : { source: localHost, target: other };
}

/** Whether this failure to reach the two pools only means that a removable disk or host is not there. */
export function isAway({ removable, copy }: ReplicationDefinition, error: unknown): boolean {
  if (!removable) return false;
  if (error instanceof SshError) return error.reason === 'unreachable';
  // As zfs-fuse names the pool, and as OpenZFS does.
  const namings = [`'${poolOf(copy)}'`, ` of ${poolOf(copy)}: `];
  return isZfsError(error, 'missing') && namings.some((words) => error.message.includes(words));
}
