// Times replication beside syncoid, on real pools: to another pool, and over ssh with a round trip of 50 ms.
// Usage: node scripts/bench/replication.js [local] [distant]
import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { startSnapshots } from '../../test/support/preserver.js';
import { startSshd, withoutSshd } from '../../test/support/sshd.js';
import { withoutZfs } from '../../test/support/zfs.js';
import { against, median } from './support/figures.js';

const DATASETS = 10;
const BYTES_PER_SNAPSHOT = 32 * 1024;
const ROUND_TRIP_MS = 50;
const TARGET_RATIO = 0.8;
/** Each with the snapshots that come before it, and how often it is timed. */
const CASES = [
  ['a first copy of 12 snapshots', 12, 1],
  ['a catch-up of 24 snapshots', 24, 1],
  ['one snapshot', 1, 3],
  ['nothing to do', 0, 3],
];

/** Passes TCP on to a port of this machine, half the round trip later in each direction. */
async function startDelay(scope, port) {
  const delay = (from, to) => {
    from.setNoDelay(true).on('error', () => to.destroy());
    from.on('data', (chunk) => setTimeout(() => to.write(chunk), ROUND_TRIP_MS / 2));
    from.on('end', () => setTimeout(() => to.end(), ROUND_TRIP_MS / 2));
  };
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', allowHalfOpen: true });
    delay(client, upstream);
    delay(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  scope.teardown(() => void server.close());
  return server.address().port;
}

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function measure(scope, link) {
  const { zfs, api, daemon, create } = await startSnapshots(scope);
  const [tank, vault] = [await zfs.createPool({ megabytes: 512 }), await zfs.createPool({ megabytes: 512 })];
  const source = `${tank.name}/data`;
  const children = ['', ...Array.from({ length: DATASETS - 1 }, (_, index) => `/child${index}`)];
  for (const child of children) await zfs.zfs('create', source + child);
  const schedule = await create('/api/snapshot_schedules/', {
    dataset: source,
    frequency: 'manual',
    retention: { last: 1000 },
  });
  const finish = async (task) => {
    await api.post(`${task.path}/run`);
    for (;;) {
      await pause(50);
      const { state, last_error: error } = (await api.get(task.path)).body;
      if (state === 'running') continue;
      if (error !== null) throw new Error(error);
      return;
    }
  };

  let [login, syncoidTarget] = [{}, [`${vault.name}/syncoid`]];
  if (link === 'distant') {
    const sshd = await startSshd(scope, zfs);
    login = { ...sshd.login, port: await startDelay(scope, sshd.login.port), password: sshd.password };
    syncoidTarget = [
      `--sshport=${login.port}`,
      `--sshkey=${join(daemon.stateDir, 'ssh/id_ed25519')}`,
      '--sshoption=StrictHostKeyChecking=no',
      '--sshoption=UserKnownHostsFile=/dev/null',
      `${login.user}@${login.host}:${syncoidTarget[0]}`,
    ];
  }
  const task = await create('/api/replication_tasks/', {
    dataset: source,
    target: `${vault.name}/deckhand`,
    frequency: 'manual',
    ...login,
  });
  // As Deckhand does, it takes no snapshot of its own and mounts nothing.
  const flags = ['--recursive', '--quiet', '--no-sync-snap', '--recvoptions=u', '--no-privilege-elevation'];
  const syncoid = () =>
    zfs.run('syncoid', ...flags, ...syncoidTarget.slice(0, -1), source, syncoidTarget.at(-1));
  const guids = async (root) => {
    const lines = (await zfs.zfs('get', '-Hrpo', 'name,value', 'guid', root)).split('\n');
    return lines
      .filter((line) => line.includes('@'))
      .map((line) => line.slice(root.length))
      .join();
  };

  console.log(`${DATASETS} datasets, ${link}, on ${zfs.isPrivate ? 'zfs-fuse' : 'OpenZFS'}`);
  for (const [name, snapshots, repeats] of CASES) {
    const [ours, theirs] = [[], []];
    while (ours.length < repeats) {
      for (let count = 0; count < snapshots; count++) {
        for (const child of children)
          writeFileSync(zfs.reach(tank.mountpoint, `data${child}/file`), randomBytes(BYTES_PER_SNAPSHOT));
        await finish(schedule);
      }
      ours.push(await seconds(() => finish(task)));
      theirs.push(await seconds(syncoid));
    }
    for (const copy of ['deckhand', 'syncoid'])
      if ((await guids(`${vault.name}/${copy}`)) !== (await guids(source)))
        throw new Error(`The copy of ${copy} is not whole`);
    const ratio = median(ours) / median(theirs);
    const figures = `${median(ours).toFixed(2)} s, syncoid ${median(theirs).toFixed(2)} s, ratio ${ratio.toFixed(2)}`;
    console.log(`  ${name}: ${figures} ${against(`at most ${TARGET_RATIO}`, ratio <= TARGET_RATIO)}`);
  }
}

const lack =
  withoutZfs || withoutSshd || (spawnSync('syncoid', ['--version']).error && 'syncoid is not installed');
if (lack) console.log(`Skipped: ${lack}`);
else {
  console.log(execFileSync('syncoid', ['--version'], { encoding: 'utf8' }).split('\n', 1)[0]);
  for (const link of process.argv.length > 2 ? process.argv.slice(2) : ['local', 'distant']) {
    const teardowns = [];
    try {
      await measure({ teardown: (work) => teardowns.unshift(work) }, link);
    } finally {
      for (const work of teardowns) await work();
    }
  }
}
