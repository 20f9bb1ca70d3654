// Times replication beside syncoid, on real pools: to another pool, and over ssh with a round trip of 50 ms.
// Usage: [ROUNDS=3] node scripts/bench/replication.js [local] [distant]
import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { scratchFolder } from '../../test/support/folders.js';
import { startSnapshots } from '../../test/support/preserver.js';
import { startSshd, withoutSshd } from '../../test/support/sshd.js';
import { withoutOpenZfs, withoutZfs } from '../../test/support/zfs.js';
import { against, median } from './support/figures.js';

const DATASETS = 10;
const BYTES_PER_SNAPSHOT = 32 * 1024;
const ROUND_TRIP_MS = 50;
const TARGET_RATIO = 0.8;
/** Each round has a copy of its own for each of the two programs. */
const ROUNDS = Number(process.env.ROUNDS) || 3;
/** Each with the snapshots that are taken before it. */
const CASES = [
  ['a first copy of 12 snapshots', 12],
  ['a catch-up of 24 snapshots', 24],
  ['one snapshot', 1],
  ['nothing to do', 0],
];

// zfs-fuse has no `get -t`, and syncoid's way around that fails over ssh. It picks the snapshots' lines out anyway.
const WITHOUT_TYPE = `[ "$1 $4 $5" != 'get -t snapshot' ] || set -- "$1" "$2" "$3" "$6" "$7"`;

/** A `zfs` that counts its calls, for both programs and on both sides. `shell` is a login shell that finds it. */
function countCalls() {
  const folder = scratchFolder();
  const script = (name, ...lines) =>
    writeFileSync(join(folder, name), ['#!/bin/sh', ...lines, ''].join('\n'), { mode: 0o755 });
  const path = `${process.env.PATH}:/usr/local/sbin:/usr/sbin:/sbin`;
  script(
    'zfs',
    `echo >> ${folder}/calls`,
    withoutOpenZfs ? WITHOUT_TYPE : '',
    `PATH='${path}' exec zfs "$@"`,
  );
  script('shell', `PATH=${folder}:$PATH exec /bin/sh "$@"`);
  return {
    path: `${folder}:${path}`,
    shell: join(folder, 'shell'),
    async time(work) {
      writeFileSync(join(folder, 'calls'), '');
      const started = performance.now();
      await work();
      const seconds = (performance.now() - started) / 1000;
      return { seconds, calls: readFileSync(join(folder, 'calls')).length };
    },
  };
}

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

async function measure(scope, link) {
  const counter = countCalls();
  const { zfs, api, daemon, create } = await startSnapshots(scope, { env: { PATH: counter.path } });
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

  // As Deckhand does, syncoid takes no snapshot of its own and mounts nothing.
  const flags = ['--recursive', '--quiet', '--no-sync-snap', '--recvoptions=u', '--no-privilege-elevation'];
  let [login, account] = [{}, ''];
  if (link === 'distant') {
    const sshd = await startSshd(scope, { ...zfs, shell: counter.shell });
    login = { ...sshd.login, port: await startDelay(scope, sshd.login.port), password: sshd.password };
    account = `${login.user}@${login.host}:`;
    flags.push(
      `--sshport=${login.port}`,
      `--sshkey=${join(daemon.stateDir, 'ssh/id_ed25519')}`,
      '--sshoption=StrictHostKeyChecking=no',
      '--sshoption=UserKnownHostsFile=/dev/null',
    );
  }
  const runs = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [ours, theirs] = [`${vault.name}/deckhand${round}`, `${vault.name}/syncoid${round}`];
    const fields = { dataset: source, target: ours, frequency: 'manual', ...login };
    const task = await create('/api/replication_tasks/', fields);
    const syncoid = ['env', `PATH=${counter.path}`, 'syncoid', ...flags, source, account + theirs];
    const pair = [
      { isOurs: true, copy: ours, work: () => finish(task) },
      { isOurs: false, copy: theirs, work: () => zfs.run(...syncoid) },
    ];
    // Whichever goes second finds the source in the cache.
    runs.push(...(round % 2 === 0 ? pair : pair.reverse()));
  }
  const guids = async (root) => {
    const lines = (await zfs.zfs('get', '-Hrpo', 'name,value', 'guid', root)).split('\n');
    return lines
      .filter((line) => line.includes('@'))
      .map((line) => line.slice(root.length))
      .join();
  };

  console.log(`${DATASETS} datasets, ${link}, on ${zfs.isPrivate ? 'zfs-fuse' : 'OpenZFS'}`);
  for (const [name, snapshots] of CASES) {
    for (let count = 0; count < snapshots; count++) {
      for (const child of children)
        writeFileSync(zfs.reach(tank.mountpoint, `data${child}/file`), randomBytes(BYTES_PER_SNAPSHOT));
      await finish(schedule);
    }
    const [ours, theirs] = [[], []];
    for (const { isOurs, work } of runs) (isOurs ? ours : theirs).push(await counter.time(work));
    const wanted = await guids(source);
    for (const { copy } of runs) if ((await guids(copy)) !== wanted) throw new Error(`${copy} is not whole`);

    const middle = (results, figure) => median(results.map((result) => result[figure]));
    const describe = (results) =>
      `${middle(results, 'seconds').toFixed(2)} s in ${middle(results, 'calls')} calls`;
    const ratio = middle(ours, 'seconds') / middle(theirs, 'seconds');
    const verdict = against(`at most ${TARGET_RATIO}`, ratio <= TARGET_RATIO);
    console.log(
      `  ${name}: ${describe(ours)}, syncoid ${describe(theirs)}, ratio ${ratio.toFixed(2)} ${verdict}`,
    );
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
