import { hostname } from 'node:os';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { SshAccount } from '../../platform/host/ssh/connection.js';
import { fingerprintOf } from '../../platform/host/ssh/host-key.js';
import type { SshIdentity } from '../../platform/host/ssh/identity.js';
import { readPool } from '../../platform/host/zfs/abilities.js';
import { isDatasetName, isWithin, MAX_NAME_LENGTH, poolOf } from '../../platform/host/zfs/names.js';
import { overlaps } from '../snapshots/selection.js';
import { reachTarget } from './transfer/order.js';
import type { ReplicationDefinition } from '../snapshots/types.js';
import { gainAccess } from './access.js';

const SSH_PORT = 22;

/** A replication task as a person describes it. */
export interface ReplicationRequest extends Omit<ReplicationDefinition, 'ssh' | 'copy'> {
  /** Whether the copy goes to `<target>/<host name>/<dataset>`, as with lpreserver, or is `target` itself. */
  readonly nested: boolean;
  readonly host: string | null;
  readonly port: number | null;
  readonly user: string | null;
  readonly fingerprint?: string | null;
  readonly password?: string;
}

export function requestOf({ ssh, copy, ...definition }: ReplicationDefinition): ReplicationRequest {
  const { host = null, port = null, user = null } = ssh ?? {};
  return { ...definition, nested: copy !== definition.target, host, port, user };
}

function placeCopy(
  { target, nested, dataset, host }: ReplicationRequest,
  old?: ReplicationDefinition,
): string {
  // A host that is renamed keeps its copy.
  const isUnmoved = old?.target === target && nested === (old.copy !== old.target);
  const copy = isUnmoved
    ? old.copy
    : nested
      ? `${target}/${hostname().replace(/[^\w.-]/g, '_')}/${dataset}`
      : target;
  if (!isDatasetName(copy))
    throw new Refusal('invalid', phrase`The name of the copy may have at most ${MAX_NAME_LENGTH} characters`);
  if (copy === poolOf(copy)) {
    throw new Refusal(
      'invalid',
      phrase`The copy cannot be a pool itself. Name a new dataset in it, such as ${`${copy}/${dataset}`}`,
    );
  }
  if (host === null && overlaps(copy, dataset))
    throw new Refusal(
      'invalid',
      phrase`The copy ${copy} and its source ${dataset} must not lie within each other`,
    );
  return copy;
}

/** Two tasks that write to one dataset would each find that it has diverged. */
export function requireOwnCopy(
  definition: Pick<ReplicationDefinition, 'copy' | 'recursive'> & {
    ssh: Pick<SshAccount, 'host' | 'port'> | null;
  },
  others: readonly ReplicationDefinition[],
): void {
  const covers = (outer: typeof definition, inner: typeof definition): boolean =>
    outer.copy === inner.copy || (outer.recursive !== false && isWithin(inner.copy, outer.copy));
  const rival = others
    .filter(({ ssh }) => ssh?.host === definition.ssh?.host && ssh?.port === definition.ssh?.port)
    .find((other) => covers(other, definition) || covers(definition, other));
  if (rival !== undefined)
    throw new Refusal('conflict', phrase`Another task already replicates to ${rival.copy}`);
}

/** Checks a request against the target itself, but only where it differs from `old`: a target may be down. */
export async function defineReplication(
  identity: SshIdentity,
  request: ReplicationRequest,
  others: readonly ReplicationDefinition[],
  old?: ReplicationDefinition,
): Promise<ReplicationDefinition> {
  const { host, user, fingerprint, password, recursive } = request;
  const port = request.port ?? SSH_PORT;
  const copy = placeCopy(request, old);
  requireOwnCopy({ copy, recursive, ssh: host === null ? null : { host, port } }, others);

  let ssh: SshAccount | null = null;
  if (host !== null) {
    if (user === null) throw new Refusal('invalid', phrase`A task with a host needs a user`);
    const was = old?.ssh;
    const isSameLogin = was?.host === host && was.port === port && was.user === user;
    const isSettled =
      isSameLogin && !password && (!fingerprint || fingerprint === fingerprintOf(was.host_key));
    const known = [was, ...others.map((other) => other.ssh)].flatMap((account) => account ?? []);
    ssh = isSettled ? was : await gainAccess(identity, { host, port, user, fingerprint, password }, known);
  }

  // Field by field, so that the password cannot come along.
  const { dataset, frequency, enabled, exclude, target, target_retention, bandwidth_limit, send_decrypted } =
    request;
  const definition = {
    dataset,
    frequency,
    enabled,
    recursive,
    exclude,
    ssh,
    target,
    copy,
    target_retention,
    bandwidth_limit,
    send_decrypted,
  };
  if (ssh !== old?.ssh || copy !== old.copy)
    await readPool(await reachTarget(definition, identity.folder), poolOf(copy));
  return definition;
}
