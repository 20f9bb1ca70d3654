import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { localHost, runZfs } from '../../platform/host/zfs/host.js';
import { listDatasets } from '../../platform/host/zfs/listing.js';
import { componentsOf, resolveSystemLinks } from './paths.js';

/** A path of the host or, with a dataset, one from that dataset's top. */
export interface Address {
  readonly path: string;
  readonly dataset?: string | undefined;
}

export interface Place {
  readonly dataset: string;
  /** Undefined while it is not mounted, as on a backup host. */
  readonly mountpoint: string | undefined;
  readonly components: readonly string[];
}

async function listFileSystems(): Promise<Omit<Place, 'components'>[]> {
  const rows = (await listDatasets(localHost, undefined, ['type', 'mounted', 'mountpoint'])).filter(
    ({ type }) => type === 'filesystem',
  );
  const hasLegacy = rows.some(({ mounted, mountpoint }) => mounted === 'yes' && mountpoint === 'legacy');
  const mounts = hasLegacy ? (await runZfs(localHost, ['mount'])).split('\n') : [];
  const legacyMount = (name: string): string | undefined =>
    mounts.map((line) => /^([^\t]*?) +(\/.*)$/.exec(line) ?? []).find((match) => match[1] === name)?.[2];
  return rows.map(({ name, mounted, mountpoint }) => ({
    dataset: name,
    mountpoint: mounted !== 'yes' ? undefined : mountpoint === 'legacy' ? legacyMount(name) : mountpoint,
  }));
}

export async function findPlace({ path, dataset }: Address): Promise<Place> {
  const all = await listFileSystems();
  if (dataset !== undefined) {
    const named = all.find((each) => each.dataset === dataset);
    if (named === undefined) throw new Refusal('notFound', phrase`There is no file system ${dataset}`);
    return { ...named, components: componentsOf(path) };
  }
  const components = componentsOf((await resolveSystemLinks(path)).path);
  let best: Place | undefined;
  for (const each of all) {
    const top = each.mountpoint?.startsWith('/') ? componentsOf(each.mountpoint) : undefined;
    if (!top?.every((name, index) => name === components[index])) continue;
    if (best === undefined || components.length - top.length <= best.components.length)
      best = { ...each, components: components.slice(top.length) };
  }
  if (best === undefined)
    throw new Refusal('notFound', phrase`${quote(path)} is in no mounted ZFS file system`);
  return best;
}
