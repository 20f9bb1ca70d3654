import { isZfsError, runZfs, streamZfs, type ZfsHost } from '../../platform/host/zfs/host.js';
import { TooManySnapshots } from '../../platform/host/zfs/listing.js';
import { checked } from '../../platform/host/zfs/names.js';
import { OffLoop } from '../../platform/host/zfs/off-loop.js';
import { hostsOf } from './hosts.js';
import { digestOf, selectSources, type SourceScope } from './sources.js';

/** The way to a source, as data that a thread can take. */
type Route = Parameters<typeof hostsOf>;

interface Newest {
  readonly count: number;
  /** By dataset, the transaction of its newest snapshot. */
  readonly txgs: ReadonlyMap<string, number>;
}

/** `command` prints a name and a transaction on each line. */
export async function listNewest(
  { route, command }: { route: Route; command: readonly string[] },
  limit: number,
): Promise<Newest> {
  const txgs = new Map<string, number>();
  let count = 0;
  for await (const lines of streamZfs((await hostsOf(...route)).source, command)) {
    if ((count += lines.length) > limit) throw new TooManySnapshots();
    for (const line of lines) {
      const at = line.indexOf('@');
      const [dataset, txg] = [line.slice(0, at), Number(line.slice(line.lastIndexOf('\t') + 1))];
      if (at > 0 && txg > (txgs.get(dataset) ?? 0)) txgs.set(dataset, txg);
    }
  }
  return { count, txgs };
}

const newest = new OffLoop(import.meta.url, 'listNewest', listNewest);

/** Finds out, as cheaply as a host allows, whether a task's source has new snapshots. */
export class SourceProbe {
  #hasStamps = true;
  /** What the last two looks saw. */
  #stamps: (string | undefined)[] = [];
  #digest = '';
  #count = 0;

  /** The same digest as a run would find. */
  async read(route: Route, scope: SourceScope, tag: string): Promise<string> {
    const { source: host } = await hostsOf(...route);
    const stamps = await this.#readStamps(host, scope);
    // A stamp counts whole seconds, so only a second look proves that nothing came just after the first.
    const isUnchanged = stamps !== undefined && this.#stamps.filter((each) => each === stamps).length === 2;
    if (!isUnchanged) {
      const rows = await selectSources(host, scope, tag);
      const txgs = await this.#readNewest(route, scope);
      this.#digest = digestOf(rows, (name) => txgs.get(name));
    }
    this.#stamps = [stamps, this.#stamps[0]];
    return this.#digest;
  }

  /** From OpenZFS 2.2 on, each dataset says when its snapshots last changed. That costs no listing of them. */
  async #readStamps(host: ZfsHost, scope: SourceScope): Promise<string | undefined> {
    if (!this.#hasStamps) return undefined;
    const get = ['get', '-Hpr', '-t', 'filesystem,volume', '-o', 'name,value', 'snapshots_changed'];
    try {
      return JSON.stringify(scope) + (await runZfs(host, [...get, checked(scope.dataset)]));
    } catch (error) {
      if (!isZfsError(error, 'other') || !/invalid (option|property)/.test(error.message)) throw error;
      this.#hasStamps = false;
      return undefined;
    }
  }

  async #readNewest(route: Route, scope: SourceScope): Promise<Newest['txgs']> {
    const depth = scope.recursive ? ['-r'] : ['-d', '1'];
    // Those versions also list these two columns without opening each snapshot.
    const listing = this.#hasStamps
      ? ['list', '-Hp', ...depth, '-t', 'snapshot', '-o', 'name,createtxg']
      : ['get', '-Hp', ...depth, '-o', 'name,value', 'createtxg'];
    const command = [...listing, checked(scope.dataset)];
    const { count, txgs } = await newest.runKnowing(this.#count, { route, command });
    this.#count = count;
    return txgs;
  }
}
