import type { Machine } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { hasStatus } from '../clients/library/errors.js';
import type { IdMap } from '../clients/library/messages.js';
import { type HostName, machinesCalled, toHostName } from '../common/host-header.js';
import { type Invocation, UsageError } from './command.js';
import type { Cell } from './output.js';
import { shellWord } from './shell-word.js';

const MAX_CHOICES = 20;

export type HostNames = IdMap<{ readonly name: string }>;

/** The values of `--host`. */
export function hostFlags({ lists }: Pick<Invocation, 'lists'>): HostName[] {
  const words = [...new Set(lists.host?.map((word) => word.trim()))];
  if (words.includes('')) throw new UsageError('--host needs the name or id of a host');
  return words.map(toHostName);
}

export async function listMachines(client: DeckhandClient): Promise<Machine[]> {
  return Object.values(await client.direct.api('GET', '/api/machines/'));
}

export function pickMachine(machines: readonly Machine[], host: HostName): Machine {
  const found = machinesCalled(machines, host);
  if (found[0] !== undefined && found.length === 1) return found[0];
  const choices = (found.length > 0 ? found : machines)
    .slice(0, MAX_CHOICES)
    .map(({ id, name }) => `${id} (${name})`);
  throw new Error(
    `${found.length > 0 ? 'Several machines match' : 'No machine matches'} --host: ${choices.join(', ')}`,
  );
}

/** The machine of `--host`, if that was given. Its daemon is not asked, and may be down. */
export async function namedMachine(client: DeckhandClient): Promise<number | undefined> {
  return client.host === undefined ? undefined : pickMachine(await listMachines(client), client.host).id;
}

/** The machine that a command acts on. */
export async function actingMachine(client: DeckhandClient): Promise<number> {
  const named = await namedMachine(client);
  if (named !== undefined) return named;
  try {
    return (await client.api('GET', '/api/host')).id;
  } catch (error) {
    // An older daemon tells it only with a reading of the host.
    if (!hasStatus(error, 404)) throw error;
    return (await client.api('GET', '/api/machine_states/local')).id;
  }
}

/** The rows of a list of the whole fleet, or those of `--host`. */
export async function ofNamedMachine<Row extends { readonly machine_id: number | null }>(
  client: DeckhandClient,
  rows: IdMap<Row>,
): Promise<Row[]> {
  const named = await namedMachine(client);
  return Object.values(rows).filter(({ machine_id: id }) => named === undefined || id === named);
}

/** Only a fleet needs to say where something is. */
export async function hostNames(client: DeckhandClient): Promise<HostNames | undefined> {
  try {
    const machines = await client.direct.api('GET', '/api/machines/');
    return Object.keys(machines).length > 1 ? machines : undefined;
  } catch (error) {
    // What a daemon can list without the database is of its own host.
    if (hasStatus(error, 503)) return undefined;
    throw error;
  }
}

/** With its id where the name is not enough. */
export function hostLabel(hosts: HostNames, id: number | null): string {
  const name = id === null ? '' : (hosts[id]?.name ?? String(id));
  const isShared = Object.values(hosts).filter((host) => host.name === name).length > 1;
  return isShared ? `${name} (${id})` : name;
}

export function hostHeader(hosts: HostNames | undefined): string[] {
  return hosts ? ['HOST'] : [];
}

export function hostCell(hosts: HostNames | undefined, id: number | null): Cell[] {
  return hosts ? [hostLabel(hosts, id)] : [];
}

/** For the end of a command line that the user is told to run. */
export function hostSuffix({ host }: DeckhandClient): string {
  return host === undefined ? '' : ` --host ${shellWord(String(host))}`;
}

/** Refuses an object that was given by its id, but is not of `--host`. */
export async function requireOfNamedMachine(
  client: DeckhandClient,
  what: string,
  id: number | null,
): Promise<void> {
  const named = await namedMachine(client);
  if (named === undefined || named === id) return;
  const hosts = (await hostNames(client)) ?? {};
  throw new Error(
    `${what} belongs to ${id === null ? 'no host' : hostLabel(hosts, id)}, not to ${hostLabel(hosts, named)}`,
  );
}

/** For a name that only other hosts have. A change must never go there unasked. */
export async function onlyElsewhere(
  client: DeckhandClient,
  what: string,
  ids: readonly number[],
): Promise<Error> {
  const hosts = (await hostNames(client)) ?? {};
  const names = [...new Set(ids)].slice(0, MAX_CHOICES).map((id) => hostLabel(hosts, id));
  return new Error(
    `There is no ${what} on ${client.host ?? 'this host'}, but on ${names.join(', ')}. Say which with --host`,
  );
}
