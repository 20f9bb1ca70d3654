// Real ZFS for tests: file-backed pools under unique names, gone when the test ends.
// With zfs-fuse, each caller gets a ZFS daemon of its own in a private mount namespace and sees
// no other pool. With OpenZFS the pools stand beside those of the machine, which no test touches.
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';

const execute = promisify(execFile);
const PATH = `${process.env.PATH}:/usr/local/sbin:/usr/sbin:/sbin`;
const env = { ...process.env, PATH, LC_ALL: 'C' };
const isInstalled = (name) => PATH.split(':').some((folder) => existsSync(path.join(folder, name)));
const isOpenZfs = existsSync('/dev/zfs');

const whyUnusable = () => {
  if (process.getuid() !== 0) return 'making ZFS pools needs root';
  if (isOpenZfs) return isInstalled('zpool') ? false : 'zpool is not installed';
  if (!existsSync('/dev/fuse')) return 'neither /dev/zfs nor /dev/fuse exists';
  const missing = ['zfs-fuse', 'unshare', 'nsenter'].find((name) => !isInstalled(name));
  return missing ? `${missing} is not installed` : false;
};

/** For tap's `skip` option: false, or why ZFS cannot be used here. */
export const withoutZfs = whyUnusable();

export const withoutOpenZfs = withoutZfs || (!isOpenZfs && 'needs OpenZFS');

// The shell waits on its input, so zfs-fuse ends even when the test process is killed.
const PRIVATE_ZFS_FUSE = `
  set -e
  for folder in /var/run/zfs /var/lock/zfs /var/lib/zfs; do
    mkdir -p $folder
    mount -t tmpfs tmpfs $folder
  done
  zfs-fuse -n --no-kstat-mount --max-arc-size 32 -a 0 -e 0 </dev/null >/dev/null &
  echo started
  read -r _ || kill -9 $!
  wait`;

const startPrivateZfsFuse = async () => {
  const keeper = spawn('unshare', ['--mount', 'sh', '-c', PRIVATE_ZFS_FUSE], {
    env,
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const ended = once(keeper, 'exit');
  await Promise.race([once(keeper.stdout, 'data'), ended]);
  if (keeper.exitCode !== null) throw new Error('Cannot start zfs-fuse in a mount namespace');
  return {
    wrap: ['nsenter', `--mount=/proc/${keeper.pid}/ns/mnt`, `--wd=${process.cwd()}`, '--'],
    root: `/proc/${keeper.pid}/root`,
    stop: async () => {
      keeper.stdin.end();
      await ended;
    },
  };
};

const retry = async (attempt, passingFault) => {
  const deadline = Date.now() + 60_000;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline || !passingFault.test(error.message)) throw error;
      await pause(50);
    }
  }
};

/**
 * Call this before `startDaemon`, and pass it `wrap`: only programs started behind that argv
 * prefix see these pools. `isPrivate` says whether they see no others.
 */
export const startZfs = async (t) => {
  const folder = await mkdtemp(path.join(tmpdir(), 'deckhand-zfs-'));
  const { wrap, root, stop } = isOpenZfs ? { wrap: [], root: '' } : await startPrivateZfsFuse();
  const pools = [];

  /** Runs a program where the pools are, and gives its output without the last newline. */
  const run = async (...command) => {
    const [program, ...args] = [...wrap, ...command];
    const { stdout } = await execute(program, args, { env, maxBuffer: 2 ** 26 });
    return stdout.replace(/\n$/, '');
  };

  /** `layout` is `single` or `mirror`. The pool is mounted at `mountpoint`; `disks` are its files. */
  const createPool = async ({ layout = 'single', megabytes = 128, prefix = 'test', options = [] } = {}) => {
    const id = randomBytes(4).toString('hex');
    const name = `${prefix}${id}`;
    const mountpoint = path.join(folder, id);
    const disks = (layout === 'mirror' ? ['a', 'b'] : ['a']).map((x) => `${mountpoint}-${x}.img`);
    for (const disk of disks) {
      await writeFile(disk, '');
      await truncate(disk, megabytes * 2 ** 20);
    }
    const devices = layout === 'mirror' ? ['mirror', ...disks] : disks;
    await run('zpool', 'create', ...options, '-o', 'cachefile=none', '-m', mountpoint, name, ...devices);
    pools.push(name);
    return { name, mountpoint, disks };
  };

  /** A test's mount namespace keeps a pool busy for as long as it has the mount points. */
  const destroyPool = (name) =>
    retry(async () => {
      // A test may have destroyed the pool itself.
      if (!(await run('zpool', 'list', '-Ho', 'name')).split('\n').includes(name)) return;
      await run('zpool', 'destroy', '-f', name).catch(async (error) => {
        await rm(path.join(folder, name.slice(-8)), { recursive: true, force: true });
        throw error;
      });
    }, /busy/);

  t.teardown(async () => {
    if (stop) await stop();
    else for (const name of pools) await destroyPool(name);
    await rm(folder, { recursive: true, force: true });
  });
  await retry(() => run('zpool', 'list', '-H'), /./);

  return {
    wrap,
    isPrivate: !isOpenZfs,
    folder,
    run,
    createPool,
    zfs: (...args) => run('zfs', ...args),
    zpool: (...args) => run('zpool', ...args),
    /** zfs-fuse keeps a dataset busy for a moment after it has unmounted it. */
    destroy: (...args) => retry(() => run('zfs', 'destroy', ...args), /is busy/),
    /** Leaves it unmounted. A failed rename mounts it again, so trying again while it is mounted never helps. */
    async rename(from, to) {
      await run('zfs', 'unmount', from);
      await retry(() => run('zfs', 'rename', from, to), /is busy/);
    },
    /** Where the test process itself reads and writes a path inside a mounted dataset. */
    reach: (...parts) => root + path.join(...parts),
  };
};
