import { hostname } from 'node:os';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { readPool } from '../../platform/host/zfs/abilities.js';
import { exists } from '../../platform/host/zfs/listing.js';
import { isDatasetName, isWithin, MAX_NAME_LENGTH, poolOf } from '../../platform/host/zfs/names.js';
import { REPLICATION_DEFAULTS, type ReplicationOptions } from '../snapshots/replication-types.js';
import { overlaps } from '../snapshots/selection.js';
import type { ReplicationDefinition } from '../snapshots/types.js';
import { defineAccount, type Identities, isSameHost, loginOf, type LoginRequest } from './access.js';
import { hostsOf } from './hosts.js';

/** A replication task as a person describes it. */
export interface ReplicationRequest extends Omit<ReplicationDefinition, 'ssh' | 'copy'>, LoginRequest {
  /** Whether the copy goes to `<target>/<host name>/<dataset>`, as with lpreserver, or is `target` itself. */
  readonly nested: boolean;
}

export function requestOf({ ssh, copy, ...definition }: ReplicationDefinition): ReplicationRequest {
  return { ...definition, nested: copy !== definition.target, ...loginOf(ssh) };
}

function placeCopy(
  { target, nested, dataset, host, direction }: ReplicationRequest,
  old?: ReplicationDefinition,
): string {
  // A host that is renamed keeps its copy.
  const isUnmoved = old?.target === target && nested === (old.copy !== old.target);
  const sourceHost = direction === 'pull' && host !== null ? host : hostname();
  const copy = isUnmoved
    ? old.copy
    : nested
      ? `${target}/${sourceHost.replace(/[^\w.-]/g, '_')}/${dataset}`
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

type Place = Pick<ReplicationDefinition, 'copy' | 'recursive' | 'ssh' | 'direction'>;

export function isSameTargetHost(a: Place, b: Place): boolean {
  return isSameHost(a.direction === 'pull' ? null : a.ssh, b.direction === 'pull' ? null : b.ssh);
}

/** Two tasks that write to one dataset would each find that it has diverged. */
function requireOwnCopy(place: Place, others: readonly Place[]): void {
  const covers = (outer: Place, inner: Place): boolean =>
    outer.copy === inner.copy || (outer.recursive !== false && isWithin(inner.copy, outer.copy));
  const rival = others
    .filter((other) => isSameTargetHost(other, place))
    .find((other) => covers(other, place) || covers(place, other));
  if (rival !== undefined)
    throw new Refusal('conflict', phrase`Another task already replicates to ${rival.copy}`);
}

export function checkPull({
  direction,
  target_retention: retention,
}: Pick<ReplicationRequest, 'direction' | 'target_retention'>): void {
  if (direction !== 'pull' || retention !== 'source') return;
  throw new Refusal(
    'invalid',
    phrase`A task that pulls cannot keep only what the source has, or the source could erase its copy. Give it retention rules`,
  );
}

function optionsOf(request: ReplicationRequest): ReplicationOptions {
  const entries = Object.entries(REPLICATION_DEFAULTS).map(([name, fallback]: [string, unknown]) => [
    name,
    request[name as keyof ReplicationOptions] ?? fallback,
  ]);
  return Object.fromEntries(entries) as ReplicationOptions;
}

/**
 * Checks a request against the two ends, but only where it differs from `old`: one of them may be down.
 * For a new place of the copy, it also gives the GUID of the pool there.
 */
export async function defineReplication(
  identities: Identities,
  request: ReplicationRequest,
  others: readonly ReplicationDefinition[],
  old?: ReplicationDefinition,
): Promise<{ definition: ReplicationDefinition; poolGuid?: string }> {
  const options = optionsOf(request);
  const isPull = options.direction === 'pull';
  if (old !== undefined && isPull !== (old.direction === 'pull'))
    throw new Refusal('conflict', phrase`A task keeps its direction. Create another`);
  if (isPull && request.host === null) throw new Refusal('invalid', phrase`A task that pulls needs a host`);
  checkPull(request);
  const copy = placeCopy(request, old);
  const ssh = await defineAccount(
    identities,
    request,
    others.map((other) => other.ssh),
    old?.ssh,
  );

  // Field by field, so that no password can come along.
  const {
    dataset,
    frequency,
    enabled,
    recursive,
    exclude,
    target,
    target_retention,
    bandwidth_limit,
    send_decrypted,
  } = request;
  const definition = {
    ...options,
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
  requireOwnCopy(definition, others);
  if (ssh === old?.ssh && copy === old.copy && dataset === old.dataset) return { definition };

  const hosts = await hostsOf(definition, identities.commands.folder);
  if ((isPull || dataset !== (old ?? request).dataset) && !(await exists(hosts.source, dataset)))
    throw new Refusal('notFound', phrase`There is no dataset ${dataset}`);
  const { guid } = await readPool(hosts.target, poolOf(copy));
  // What was adopted after a preview of one copy says nothing of another.
  return { definition: copy === old?.copy ? definition : { ...definition, adopted: [] }, poolGuid: guid };
}
