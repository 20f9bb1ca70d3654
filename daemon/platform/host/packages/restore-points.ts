import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { errorMessage } from '../../../common/errors.js';
import { bectl, hasBootEnvironments, listBootEnvironments } from '../bectl.js';
import { parseDf } from '../file-systems.js';
import { findProgram } from '../programs.js';
import { runProgram } from '../run.js';

const TIMEOUT = { timeoutMs: 300_000 };
const OWN_NAME = /^before-update-\d{4}-\d\d-\d\d-\d{6}$/;
const CONTAINER_MARKS = ['/run/systemd/container', '/run/.containerenv', '/.dockerenv'];

interface SaveRootOptions {
  /** The root, and then the other folders that an update changes. */
  readonly folders: readonly string[];
  /** Whether to prefer a boot environment. */
  readonly bectl: boolean;
  /** How many to leave, the new one included. Null destroys none. */
  readonly keep: number | null;
}

/** Boot environments, or the snapshots of one dataset. */
interface RestorePoints {
  describe(name: string): string;
  list(): Promise<{ name: string; isInUse: boolean }[]>;
  create(name: string): Promise<unknown>;
  destroy(name: string): Promise<unknown>;
}

const bootEnvironments: RestorePoints = {
  describe: (name) => `the boot environment ${name}`,
  list: async () =>
    (await listBootEnvironments()).map(({ name, flags, mountpoint }) => ({
      name,
      isInUse: flags !== '-' || mountpoint !== null,
    })),
  create: (name) => bectl('create', '-r', name),
  destroy: (name) => bectl('destroy', name),
};

function snapshotsOf(dataset: string): RestorePoints {
  return {
    describe: (name) => `the snapshot ${dataset}@${name}`,
    async list() {
      const args = ['list', '-H', '-o', 'name', '-t', 'snapshot', '-r', '-d', '1', dataset];
      const lines = (await runProgram('zfs', args, TIMEOUT)).stdout.split('\n');
      // ZFS itself refuses to destroy one that has a hold or a clone.
      return lines
        .filter((line) => line.startsWith(`${dataset}@`))
        .map((line) => ({ name: line.slice(dataset.length + 1), isInUse: false }));
    },
    create: (name) => runProgram('zfs', ['snapshot', `${dataset}@${name}`], TIMEOUT),
    destroy: (name) => runProgram('zfs', ['destroy', `${dataset}@${name}`], TIMEOUT),
  };
}

/** None unless the root itself is a dataset. */
async function datasetsOf(folders: readonly string[]): Promise<string[]> {
  const { stdout } = await runProgram('df', ['-kPT', ...folders.filter((folder) => existsSync(folder))]);
  const mounts = parseDf(stdout);
  if (mounts[0] === undefined) throw new Error('df did not name the file system of the root');
  if (mounts[0].mount !== resolve(folders[0] ?? '/')) return [];
  const onZfs = mounts.filter(({ type }) => /^(fuse\.)?zfs$/.test(type));
  return onZfs[0] === mounts[0] ? [...new Set(onZfs.map(({ device }) => device))] : [];
}

/** A jail or a container, whose root only its host can save. */
async function belongsToHost(dataset: string): Promise<boolean> {
  const isJail =
    process.platform === 'freebsd' &&
    (await runProgram('sysctl', ['-n', 'security.jail.jailed'])).stdout.trim() === '1';
  if (!isJail && !CONTAINER_MARKS.some((path) => existsSync(path))) return false;
  if (findProgram('zfs') === undefined) return true;
  return (await runProgram('zfs', ['list', '-H', dataset], { allowFailure: true })).exitCode !== 0;
}

function nameForNow(): string {
  return `before-update-${new Date().toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '')}`;
}

async function prune(
  points: RestorePoints,
  newest: string,
  keep: number,
  say: (line: string) => void,
): Promise<void> {
  const older = (await points.list()).filter(({ name }) => OWN_NAME.test(name) && name !== newest);
  older.sort((a, b) => b.name.localeCompare(a.name));
  for (const { name, isInUse } of older.slice(keep - 1)) {
    try {
      if (isInUse) throw new Error('it is in use');
      await points.destroy(name);
      say(`Destroyed ${points.describe(name)}`);
    } catch (error) {
      say(`Kept ${points.describe(name)}: ${errorMessage(error)}`);
    }
  }
}

/** Takes a boot environment, or else snapshots, and then destroys the oldest that it took before. */
export async function saveRoot(options: SaveRootOptions, say: (line: string) => void): Promise<void> {
  let all = [bootEnvironments];
  if (!options.bectl || !(await hasBootEnvironments())) {
    const datasets = await datasetsOf(options.folders);
    if (datasets[0] === undefined) return say('The root is not on ZFS, so no snapshot is taken');
    if (await belongsToHost(datasets[0]))
      return say(`Only the host can take a snapshot of ${datasets[0]}, so none is taken`);
    all = datasets.map(snapshotsOf);
  }
  // The update before this one may have begun in the same second.
  const taken = (await all[0]?.list()) ?? [];
  while (taken.some(({ name }) => name === nameForNow())) await delay(200);

  const name = nameForNow();
  for (const points of all) {
    await points.create(name);
    say(`Created ${points.describe(name)}`);
  }
  if (options.keep === null) return;
  for (const points of all) {
    await prune(points, name, options.keep, say).catch((error: unknown) =>
      say(`The older ones stay: ${errorMessage(error)}`),
    );
  }
}
