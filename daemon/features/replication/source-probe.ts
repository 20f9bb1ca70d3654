import { isZfsError, runZfs, streamZfs, type ZfsHost } from '../../platform/host/zfs/host.js';
import { checked } from '../../platform/host/zfs/names.js';
import { digestOf, selectSources, type SourceScope } from './sources.js';

/** Finds out, as cheaply as a host allows, whether a task's source has new snapshots. */
export class SourceProbe {
  #hasStamps = true;
  /** What the last two looks saw. */
  #stamps: (string | undefined)[] = [];
  #digest = '';

  /** The same digest as a run would find. */
  async read(host: ZfsHost, scope: SourceScope, tag: string): Promise<string> {
    const stamps = await this.#readStamps(host, scope);
    // A stamp counts whole seconds, so only a second look proves that nothing came just after the first.
    const isUnchanged = stamps !== undefined && this.#stamps.filter((each) => each === stamps).length === 2;
    if (!isUnchanged) this.#digest = await this.#readDigest(host, scope, tag);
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

  async #readDigest(host: ZfsHost, scope: SourceScope, tag: string): Promise<string> {
    const rows = await selectSources(host, scope, tag);
    const depth = scope.recursive ? ['-r'] : ['-d', '1'];
    // Those versions also list these two columns without opening each snapshot.
    const listing = this.#hasStamps
      ? ['list', '-Hp', ...depth, '-t', 'snapshot', '-o', 'name,createtxg']
      : ['get', '-Hp', ...depth, '-o', 'name,value', 'createtxg'];
    const newest = new Map<string, number>();
    for await (const lines of streamZfs(host, [...listing, checked(scope.dataset)])) {
      for (const line of lines) {
        const at = line.indexOf('@');
        const [dataset, txg] = [line.slice(0, at), Number(line.slice(line.lastIndexOf('\t') + 1))];
        if (at > 0 && txg > (newest.get(dataset) ?? 0)) newest.set(dataset, txg);
      }
    }
    return digestOf(rows, (name) => newest.get(name));
  }
}
