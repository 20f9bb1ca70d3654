import { createHash, randomBytes } from 'node:crypto';
import { mkdir, rmdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import { propertyOptions } from '../../platform/host/zfs/changes.js';
import { localHost, runZfs, runZfsPatiently, tolerate } from '../../platform/host/zfs/host.js';
import { listDatasets, readProperties } from '../../platform/host/zfs/listing.js';
import { checked, poolOf } from '../../platform/host/zfs/names.js';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import { resolveSystemLinks, statOf } from './paths.js';
import type { Place } from './places.js';

const OWNER_PROPERTY = 'deckhand:clone';
const CLONE_NAME = /^[^/]+\/(deckhand-clone-[\da-f]{16})$/;
const LOCAL_NAME = 'snapshot-clones';
const RETRY_MS = 60_000;
/** OpenZFS gives `.zfs` this number on Linux, and 1 on FreeBSD. No folder that a user makes has either. */
const CONTROL_INODES = [0xffff_ffff_ffffn, 1n];

export interface Mount {
  /** The snapshot's top. Nobody can change what lies below it. */
  readonly root: string;
  readonly clone?: string;
}

function folderOf(clone: string): string {
  return join(tmpdir(), CLONE_NAME.exec(clone)?.[1] ?? 'deckhand-clone');
}

/** Makes a snapshot's files readable: under `.zfs/snapshot`, or else in a clone that lasts until it is closed. */
export class SnapshotMounts {
  readonly #local: LocalCopy;
  readonly #log: Logger;
  /** Tells this daemon's clones from those of another one on the host. */
  readonly #owner: string;
  readonly #open = new Set<string>();
  #isUsedByJob: ((clone: string) => boolean) | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(stateDir: string, local: LocalCopy, log: Logger) {
    this.#local = local;
    this.#log = log;
    this.#owner = createHash('sha256').update(stateDir).digest('hex').slice(0, 16);
  }

  /** Removes what a crash left. */
  start(isUsedByJob: (clone: string) => boolean): void {
    this.#isUsedByJob = isUsedByJob;
    if (this.#recorded().length > 0) void this.#sweep();
  }

  async open({ dataset, mountpoint }: Place, label: string): Promise<Mount> {
    // In a path, these two names would mean other folders.
    if (
      mountpoint !== undefined &&
      !/^\.\.?$/.test(label) &&
      (await resolveSystemLinks(mountpoint)).isFixed
    ) {
      const [control, root] = [
        await statOf(join(mountpoint, '.zfs')),
        join(mountpoint, '.zfs/snapshot', label),
      ];
      const isControl = control?.isDirectory() === true && CONTROL_INODES.includes(control.ino);
      // In a container or a jail, ZFS may be unable to mount the snapshot there.
      const top = isControl ? await statOf(`${root}/.`).catch(() => undefined) : undefined;
      if (top !== undefined && top.dev !== control?.dev) return { root };
    }
    return this.#clone(checked(`${dataset}@${label}`));
  }

  async with<Result>(place: Place, label: string, work: (root: string) => Promise<Result>): Promise<Result> {
    const mount = await this.open(place, label);
    return work(mount.root).finally(() => this.close(mount));
  }

  /** Never rejects: a clone that is busy is tried again. */
  async close({ clone }: Pick<Mount, 'clone'>): Promise<void> {
    if (clone === undefined || !CLONE_NAME.test(clone)) return;
    try {
      // With -r, for the snapshot that a recursive one of the pool may have left on it.
      await runZfsPatiently(localHost, ['destroy', '-r', clone]).catch(tolerate('', 'missing'));
      for (const folder of [join(folderOf(clone), 'files'), folderOf(clone)])
        await rmdir(folder).catch(() => {});
      this.#local.set(
        LOCAL_NAME,
        this.#recorded().filter((name) => name !== clone),
      );
    } catch (error) {
      this.#log.warn(`Cannot destroy the temporary clone ${clone} yet: ${errorMessage(error)}`);
      this.#sweepLater();
    } finally {
      this.#open.delete(clone);
    }
  }

  async #clone(snapshot: string): Promise<Mount> {
    const clone = `${poolOf(snapshot.split('@')[0] ?? '')}/deckhand-clone-${randomBytes(8).toString('hex')}`;
    this.#open.add(clone);
    this.#local.set(LOCAL_NAME, [...this.#recorded(), clone]);
    await this.#local.flush();
    try {
      await mkdir(folderOf(clone), { mode: 0o700 });
      const properties = {
        mountpoint: join(folderOf(clone), 'files'),
        canmount: 'noauto',
        readonly: 'on',
        setuid: 'off',
        devices: 'off',
        sharenfs: 'off',
        sharesmb: 'off',
        'deckhand:exclude': 'on',
        [OWNER_PROPERTY]: this.#owner,
      };
      await runZfs(localHost, ['clone', ...propertyOptions(properties), snapshot, clone]);
      const made = (await readProperties(localHost, [clone], ['mounted', 'mountpoint'])).get(clone);
      if (made?.mounted !== 'yes') await runZfs(localHost, ['mount', clone]);
      // A pool's altroot moves it.
      return { root: made?.mountpoint ?? properties.mountpoint, clone };
    } catch (error) {
      await this.close({ clone });
      throw error;
    }
  }

  #recorded(): string[] {
    return this.#local.get<string[]>(LOCAL_NAME) ?? [];
  }

  async #sweep(): Promise<void> {
    const rows = await listDatasets(localHost, undefined, [OWNER_PROPERTY]).catch(() => []);
    const found = rows.filter((row) => row[OWNER_PROPERTY] === this.#owner).map(({ name }) => name);
    for (const clone of new Set([...found, ...this.#recorded()])) {
      if (this.#open.has(clone) || this.#isUsedByJob?.(clone) !== false) continue;
      if (rows.some(({ name }) => name === poolOf(clone))) await this.close({ clone });
      else this.#sweepLater();
    }
  }

  #sweepLater(): void {
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => void this.#sweep(), RETRY_MS).unref();
  }
}
