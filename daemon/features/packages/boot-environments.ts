import { opendir } from 'node:fs/promises';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import {
  BECTL,
  bectl,
  type BootEnvironment,
  hasBootEnvironments,
  listBootEnvironments,
} from '../../platform/host/bectl.js';
import { findProgram } from '../../platform/host/programs.js';
import { askHost } from './host-failure.js';

/** With the pool's name before it and a snapshot's behind, it has to fit ZFS's 255. */
const NEW_NAME = /^\w[\w.:-]{0,127}$/;

function find(all: readonly BootEnvironment[], name: string): BootEnvironment {
  const found = all.find((environment) => environment.name === name);
  if (found !== undefined) return found;
  throw new Refusal('notFound', phrase`There is no boot environment ${quote(name)}`);
}

function requireUnused(all: readonly BootEnvironment[], name: string): void {
  if (!NEW_NAME.test(name)) {
    throw new Refusal(
      'invalid',
      phrase`${quote(name)} cannot name a boot environment: use up to 128 letters, digits and . _ : -, starting with a letter or digit`,
    );
  }
  if (all.some((environment) => environment.name === name))
    throw new Refusal('conflict', phrase`There is already a boot environment ${quote(name)}`);
}

function refuseRunning({ name, flags }: BootEnvironment): void {
  if (flags.includes('N'))
    throw new Refusal('conflict', phrase`The host runs from the boot environment ${quote(name)}`);
}

function refuseMounted({ name, mountpoint }: BootEnvironment): void {
  if (mountpoint !== null)
    throw new Refusal('conflict', phrase`The boot environment ${quote(name)} is mounted at ${mountpoint}`);
}

/** A mount would hide whatever is in the folder, which may be /etc. */
async function requireEmptyFolder(path: string): Promise<void> {
  const folder = path.startsWith('/') ? await opendir(path).catch(() => undefined) : undefined;
  const first = await folder?.read().catch(() => undefined);
  await folder?.close();
  if (first !== null)
    throw new Refusal('invalid', phrase`${quote(path)} is not the full path of an empty folder`);
}

/** FreeBSD's boot environments. Changes run one at a time, each against a fresh list. */
export class BootEnvironments {
  #changing: Promise<unknown> = Promise.resolve();
  #isSupported = false;

  /** As last seen. */
  get isSupported(): boolean {
    return this.#isSupported && findProgram(BECTL) !== undefined;
  }

  async probe(): Promise<boolean> {
    this.#isSupported = await askHost(hasBootEnvironments());
    return this.#isSupported;
  }

  async list(): Promise<BootEnvironment[]> {
    if (this.isSupported || (await this.probe())) return askHost(listBootEnvironments());
    throw new Refusal(
      'notFound',
      phrase`This host has no boot environments, which need bectl and a root on ZFS`,
    );
  }

  async get(name: string): Promise<BootEnvironment> {
    return find(await this.list(), name);
  }

  /** A copy of `source`, or of the one that runs. */
  create(name: string, source?: string): Promise<void> {
    return this.#change(async (all) => {
      requireUnused(all, name);
      await bectl('create', '-r', ...(source === undefined ? [] : ['-e', find(all, source).name]), name);
    });
  }

  rename(name: string, newName: string): Promise<void> {
    return this.#change(async (all) => {
      // The loader keeps this one by its name.
      if (find(all, name).flags.includes('T'))
        throw new Refusal('conflict', phrase`The host will boot from the boot environment ${quote(name)}`);
      requireUnused(all, newName);
      await bectl('rename', name, newName);
    });
  }

  /** With `once`, the boot after the next goes back to the active one. */
  activate(name: string, once = false): Promise<void> {
    return this.#change(async (all) => {
      await bectl('activate', ...(once ? ['-t'] : []), '--', find(all, name).name);
      // It would win at the next boot.
      if (!once && all.some(({ flags }) => flags.includes('T'))) await bectl('activate', '-T');
    });
  }

  /** `force` unmounts it first. */
  destroy(name: string, force: boolean): Promise<void> {
    return this.#change(async (all) => {
      const environment = find(all, name);
      refuseRunning(environment);
      if (environment.flags !== '-')
        throw new Refusal('conflict', phrase`The host will boot from the boot environment ${quote(name)}`);
      if (!force) refuseMounted(environment);
      await bectl('destroy', ...(force ? ['-F'] : []), '--', name);
    });
  }

  /** Gives the mount point, which bectl makes up unless one is given. */
  mount(name: string, mountpoint?: string): Promise<string> {
    return this.#change(async (all) => {
      refuseMounted(find(all, name));
      if (mountpoint !== undefined) await requireEmptyFolder(mountpoint);
      const printed = await bectl('mount', name, ...(mountpoint === undefined ? [] : [mountpoint]));
      return find(await listBootEnvironments(), name).mountpoint ?? printed.trim();
    });
  }

  /** `force` also does it while files are open. */
  unmount(name: string, force: boolean): Promise<void> {
    return this.#change(async (all) => {
      const environment = find(all, name);
      refuseRunning(environment);
      if (environment.mountpoint === null)
        throw new Refusal('conflict', phrase`The boot environment ${quote(name)} is not mounted`);
      await bectl('unmount', ...(force ? ['-f'] : []), '--', name);
    });
  }

  #change<Result>(work: (all: readonly BootEnvironment[]) => Promise<Result>): Promise<Result> {
    const done = this.#changing.then(async () => askHost(work(await this.list())));
    this.#changing = done.catch(() => undefined);
    return done;
  }
}
