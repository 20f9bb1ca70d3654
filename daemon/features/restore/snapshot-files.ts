import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { localHost } from '../../platform/host/zfs/host.js';
import type { Snapshot } from '../../platform/host/zfs/listing.js';
import { indexSnapshots } from '../../platform/host/zfs/snapshot-index.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { refuse } from '../snapshots/refusals.js';
import { type FolderPage, readFolderPage } from './folder-page.js';
import type { RestoreOrder } from './job/order.js';
import type { Mount, SnapshotMounts } from './mounts.js';
import { componentsOf, resolveSystemLinks, statBelow } from './paths.js';
import { type Address, findPlace, type Place } from './places.js';
import { type FileVersion, readVersions } from './versions.js';

const JOB_KIND = 'file-restore';
const PROGRAM = join(import.meta.dirname, 'job/main.js');
/** A hung pool blocks a thread for each of these, and the daemon has four. */
const MAX_DOWNLOADS = 2;
const MAX_WAITING = 20;

export interface RestoreRequest extends Address {
  readonly snapshot?: string | undefined;
  readonly to?: string | undefined;
  readonly overwrite: boolean;
}

async function newestFirst(dataset: string, before?: string): Promise<Generator<Snapshot>> {
  const list = (await indexSnapshots(localHost, dataset, { recursive: false })).get(dataset);
  return (function* () {
    let isPast = before === undefined;
    for (let index = (list?.length ?? 0) - 1; index >= 0; index--) {
      const snapshot = list?.at(index);
      if (snapshot !== undefined && isPast) yield snapshot;
      isPast ||= snapshot?.label === before;
    }
    if (!isPast) throw new Refusal('notFound', phrase`There is no snapshot ${`${dataset}@${before}`}`);
  })();
}

function lacks({ dataset, components }: Place, label: string, what: 'file' | 'folder' | 'entry'): Refusal {
  const [name, path] = [`${dataset}@${label}`, quote(join('/', ...components), 300)];
  const messages = {
    file: phrase`${name} has no regular file ${path}`,
    folder: phrase`${name} has no folder ${path}`,
    entry: phrase`${name} does not have ${path}`,
  };
  return new Refusal('notFound', messages[what]);
}

/** The files in snapshots: their versions, their folders, their bytes, and bringing one back. */
export class SnapshotFiles {
  readonly #mounts: SnapshotMounts;
  readonly #dispatcher: Dispatcher;
  #turn: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #downloads = 0;

  constructor(mounts: SnapshotMounts, dispatcher: Dispatcher) {
    this.#mounts = mounts;
    this.#dispatcher = dispatcher;
    dispatcher.defineKind(JOB_KIND, {
      alertOnFailure: false,
      afterFinish: ({ metadata }) => void mounts.close(metadata),
    });
  }

  /** Call it once the dispatcher knows its jobs. */
  start(): void {
    this.#mounts.start((clone) => this.#dispatcher.active().some(({ metadata }) => metadata.clone === clone));
  }

  versions(
    address: Address,
    before?: string,
  ): Promise<{ dataset: string; path: string; versions: FileVersion[]; next: string | null }> {
    return this.#inTurn(address, async (place) => ({
      dataset: place.dataset,
      path: join('/', ...place.components),
      ...(await readVersions(this.#mounts, place, await newestFirst(place.dataset, before))),
    }));
  }

  list(address: Address, label: string, after: string | undefined, limit: number): Promise<FolderPage> {
    return this.#inTurn(address, (place) =>
      this.#mounts.with(place, label, async (root) => {
        const { mountpoint, components } = place;
        if (!(await statBelow(root, components))?.isDirectory()) throw lacks(place, label, 'folder');
        const isThere = mountpoint !== undefined && (await statBelow(mountpoint, components))?.isDirectory();
        const live = mountpoint === undefined ? undefined : isThere ? join(mountpoint, ...components) : null;
        return readFolderPage(join(root, ...components), live, after, limit);
      }),
    );
  }

  download(address: Address, label: string): Promise<{ name: string; stream: Readable }> {
    return this.#inTurn(address, async (place) => {
      if (this.#downloads >= MAX_DOWNLOADS)
        throw new Refusal('tooMany', phrase`At most ${MAX_DOWNLOADS} files are downloaded at a time`);
      return this.#handOver(await this.#mounts.open(place, label), async (mount) => {
        if (!(await statBelow(mount.root, place.components))?.isFile()) throw lacks(place, label, 'file');
        const file = await open(
          join(mount.root, ...place.components),
          constants.O_RDONLY | constants.O_NOFOLLOW,
        );
        this.#downloads++;
        const stream = file.createReadStream({ highWaterMark: 256 * 1024 }).once('close', () => {
          this.#downloads--;
          void this.#mounts.close(mount);
        });
        return { name: place.components.at(-1) ?? '', stream };
      });
    });
  }

  /** Resolves once the job is stored. The job checks the destination again, in a way that no user can race. */
  restore(request: RestoreRequest, username: string): Promise<Job> {
    return this.#inTurn(request, async (place) => {
      const { dataset, mountpoint, components } = place;
      const home = mountpoint === undefined ? undefined : join(mountpoint, ...components);
      const asked = request.to ?? home;
      if (asked === undefined)
        throw new Refusal('invalid', phrase`${dataset} is not mounted, so say where the file goes, with to`);
      const { path: destination } = await resolveSystemLinks(asked);
      const [label, found] = await this.#find(place, request.snapshot);
      return this.#handOver(found, async ({ root, clone }) => {
        if (!request.overwrite && (await statBelow('/', componentsOf(destination))) !== undefined)
          throw new Refusal(
            'conflict',
            phrase`${quote(destination, 300)} exists. Give another path with to, or allow overwrite`,
          );
        const order: RestoreOrder = {
          root,
          components,
          destination,
          overwrite: request.overwrite,
          makesFolders: destination === home,
        };
        const [job] = await this.#dispatcher.submit([
          {
            processId: `restore-${randomBytes(4).toString('hex')}`,
            commands: [[process.execPath, PROGRAM, JSON.stringify(order)]],
            username,
            kind: JOB_KIND,
            metadata: { dataset, snapshot: label, destination, clone },
          },
        ]);
        return job as Job;
      });
    });
  }

  /** The snapshot that was asked for, or the newest that has the entry. It is left open. */
  async #find(place: Place, asked: string | undefined): Promise<[string, Mount]> {
    for (const { label } of asked === undefined ? await newestFirst(place.dataset) : [{ label: asked }]) {
      const mount = await this.#mounts.open(place, label);
      if (await this.#handOver(mount, ({ root }) => statBelow(root, place.components))) return [label, mount];
      await this.#mounts.close(mount);
    }
    if (asked !== undefined) throw lacks(place, asked, 'entry');
    throw new Refusal(
      'notFound',
      phrase`No snapshot of ${place.dataset} has ${quote(join('/', ...place.components), 300)}`,
    );
  }

  /** For work whose result keeps the snapshot open. */
  #handOver<Result>(mount: Mount, work: (mount: Mount) => Promise<Result>): Promise<Result> {
    return work(mount).catch(async (error: unknown) => {
      await this.#mounts.close(mount);
      throw error;
    });
  }

  /** One at a time, so that a hung pool blocks one thread and not all. */
  #inTurn<Result>(address: Address, work: (place: Place) => Promise<Result>): Promise<Result> {
    if (this.#waiting >= MAX_WAITING)
      return Promise.reject(
        new Refusal('tooMany', phrase`${MAX_WAITING} requests for files in snapshots are waiting already`),
      );
    this.#waiting++;
    const result = this.#turn.then(async () => work(await findPlace(address))).catch(refuseUnreadable);
    this.#turn = result.catch(() => {}).then(() => this.#waiting--);
    return result;
  }
}

function refuseUnreadable(error: unknown): never {
  if (error instanceof Error && 'syscall' in error)
    throw new Refusal('failedDependency', phrase`The files cannot be read: ${error.message}`, {
      cause: error,
    });
  return refuse(error);
}
