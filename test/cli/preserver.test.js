import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { quoteWord } from '../../dist/platform/host/ssh/connection.js';
import { MAIN } from '../support/daemon.js';
import { startSnapshots } from '../support/preserver.js';
import { startSshd, withoutSshd } from '../support/sshd.js';
import { until } from '../support/wait.js';
import { withoutZfs } from '../support/zfs.js';

t.test('deckhand snapshots and replicate', { skip: withoutZfs || withoutSshd }, async (t) => {
  const programs = t.testdir();
  const { zfs, api, daemon, labels, create, run, taskAt, alertOf } = await startSnapshots(t, {
    env: { PATH: `${programs}:${process.env.PATH}` },
  });
  // A stand-in for an account without the right to destroy, since zfs-fuse cannot delegate.
  const refuseDestroy = `#!/bin/sh
    case "$*" in destroy*/unprunable@*) echo 'cannot destroy snapshots: permission denied' >&2; exit 1;; esac
    exec ${await zfs.run('sh', '-c', 'command -v zfs')} "$@"`;
  const sshd = await startSshd(t, zfs);
  const [tank, vault] = [await zfs.createPool(), await zfs.createPool()];
  const [home, copy] = [`${tank.name}/my home`, `${vault.name}/my home`];
  const fileOf = (name) => zfs.reach(tank.mountpoint, 'my home', name);
  const cli = (...args) => daemon.cli(args);
  const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);
  await zfs.zfs('create', home);

  /** Runs a command on a terminal of script(1), and gives the running process and what it has shown so far. */
  const onTerminal = (...args) => {
    const line = [process.execPath, MAIN, ...args].map(quoteWord).join(' ');
    const wrap = ['sh', '-c', 'exec script -qec "exec $0" /dev/null', line];
    const child = daemon.cli([], { wrap, env: { TERM: 'xterm', SHELL: '/bin/sh' } });
    let screen = '';
    child.stdout.on('data', (text) => (screen += text));
    return { child, shows: (pattern) => until(() => pattern.test(screen), `${pattern} on the terminal`) };
  };

  await t.test('a wrong call exits with 2, and a refusal with 1', async (t) => {
    t.match(await cli('snapshots', '--help'), { exitCode: 0, stdout: /snapshots revert/ });
    t.match(await cli('replicate', '--help'), { exitCode: 0, stdout: /--repair HOW/ });
    t.match(await cli('snapshots', 'take', home, '--keep', '3'), { exitCode: 2, stderr: /not take --keep/ });
    t.match(await cli('snapshots', 'remove', home), { exitCode: 2, stderr: /full name/ });
    t.match(await cli('snapshots', 'schedule', home, 'hourly'), { exitCode: 2, stderr: /needs --keep/ });
    t.match(await cli('snapshots', 'list', `${home}/none`), { exitCode: 1, stderr: /does not exist/ });
    t.match(await cli('replicate', home), { exitCode: 1, stderr: /no replication task/ });
  });

  await t.test('schedules are added, planned, shown and removed', async (t) => {
    const added = await json('snapshots', 'schedule', home, 'manual', '--keep', '5,daily=7');
    t.match(added, { dataset: home, retention: { last: 5, daily: 7 }, recursive: true });
    const schedule = await taskAt('/api/snapshot_schedules/');
    const [older, newer] = [(await run(schedule)).last_snapshot, (await run(schedule)).last_snapshot];
    t.match(
      (await cli('snapshots', 'plan', home, '--keep', '1')).stdout,
      new RegExp(`${older} .* destroy\n${newer} .* keep: last\nPruning would keep 1 and destroy 1$`),
    );
    t.match(await json('snapshots', 'schedule', home, 'none'), {
      id: added.id,
      enabled: false,
      retention: added.retention,
    });
    await cli('snapshots', 'scrub', tank.name, '@yearly');
    t.match(
      (await cli('snapshots')).stdout,
      /my home +manual +last=5,daily=7 .* off\n\n.*\n.*@yearly +never +in \d/,
    );
    t.strictSame(await json('snapshots', 'unschedule', home), { removed: added.id });
    t.equal((await labels(home)).length, 2);
  });

  await t.test('a file and a whole dataset are restored as the manual says', async (t) => {
    writeFileSync(fileOf('notes.txt'), 'good');
    t.equal((await cli('snapshots', 'take', `${home}@good`, '--comment', 'all well')).stdout, `${home}@good`);
    writeFileSync(fileOf('notes.txt'), 'bad');
    const { name: later } = await json('snapshots', 'take', home);
    t.match((await cli('snapshots', 'list', home)).stdout, /@good .* all well\n.*@manual-/);

    const restore = join(zfs.folder, 'restore');
    await zfs.zfs('clone', '-o', `mountpoint=${restore}`, `${home}@good`, `${tank.name}/restore`);
    await zfs.run('cp', '-p', join(restore, 'notes.txt'), join(tank.mountpoint, 'my home'));
    await zfs.destroy(`${tank.name}/restore`);
    t.equal(readFileSync(fileOf('notes.txt'), 'utf8'), 'good');

    writeFileSync(fileOf('notes.txt'), 'worse');
    t.match(await cli('snapshots', 'revert', `${home}@good`), {
      exitCode: 1,
      stderr: new RegExp(`${later}.*--force`),
    });
    t.strictSame(await json('snapshots', 'revert', `${home}@good`, '--force'), { destroyed: [later] });
    t.equal(readFileSync(fileOf('notes.txt'), 'utf8'), 'good');
    const [oldest, second] = await labels(home);
    t.equal((await cli('snapshots', 'remove', `${home}@${oldest}`)).exitCode, 0);
    t.strictSame(await labels(home), [second, 'good']);
  });

  await t.test('a task is added with a password that the terminal does not show', async (t) => {
    const { user, host, port } = sshd.login;
    const flags = ['--password', '--ssh-port', String(port), '--frequency', 'manual', '--limit', '64K'];
    const { child, shows } = onTerminal('replicate', 'add', home, `${user}@${host}:${copy}`, ...flags);
    await shows(/Password of backups@127.0.0.1: /);
    child.stdin.write(`${sshd.password}\r`);
    const { exitCode, stdout } = await child;
    t.equal(exitCode, 0, stdout);
    t.match(stdout, sshd.fingerprint());
    t.notMatch(stdout, '$ecret');
    t.equal((await cli('replicate', 'key')).stdout, sshd.authorizedKeys().trim());
  });

  await t.test('a run draws a bar and outlives Ctrl-C, and a killed one exits with 1', async (t) => {
    writeFileSync(fileOf('big'), randomBytes(8 * 2 ** 20));
    await zfs.zfs('snapshot', `${home}@big`);
    const { child, shows } = onTerminal('replicate', home);
    await shows(/\[[#.]{20}\] +\d+% .* of 8\.\d MiB .*iB\/s .* left/);
    child.stdin.write('\x03');
    t.match(await child, { exitCode: 130, stdout: /The transfer goes on/ });

    const follower = cli('replicate', home);
    let notes = '';
    follower.stderr.on('data', (text) => (notes += text));
    await until(() => /Waiting for the run[^]*\n *\d+% .*@big\n/.test(notes), 'a line of progress');
    const [job] = (await api.get('/api/jobs/?state=running')).body.jobs;
    await api.post(`/api/jobs/${job.id}/kill`);
    t.match(await follower, { exitCode: 1, stdout: /^$/, stderr: /failed: The transfer was killed/ });
    t.notMatch(notes, '\x1b');
  });

  await t.test('a run is followed through a restart of the daemon', async (t) => {
    t.match(await json('replicate', 'change', home, '--limit', '1M'), {
      bandwidth_limit: 2 ** 20,
      frequency: 'manual',
    });
    const follower = cli('replicate', home, '--json');
    let lines = '';
    follower.stdout.on('data', (text) => (lines += text));
    await until(() => lines.includes('"progress":{'), 'progress');
    await daemon.kill();
    await daemon.start();
    const { exitCode, stdout, stderr } = await follower;
    t.equal(exitCode, 0, stderr);
    t.match(stderr, /reconnecting\nConnected again/);
    t.match(JSON.parse(stdout.split('\n').at(-1)), { task: { last_snapshot: `${home}@big` } });
  });

  await t.test('a lost dataset comes back from its copy, and the task goes on from there', async (t) => {
    const big = readFileSync(fileOf('big'));
    await zfs.rename(home, `${tank.name}/lost`);
    t.match(await cli('replicate', 'restore', home), { exitCode: 0, stdout: `as ${home}` });
    t.ok(readFileSync(fileOf('big')).equals(big));

    writeFileSync(fileOf('notes.txt'), 'restored');
    await zfs.zfs('snapshot', `${home}@restored`);
    await zfs.zfs('snapshot', `${copy}@theirs`);
    t.match(await cli('replicate', home), { exitCode: 1, stderr: /diverged.*@theirs\n.*--repair roll_back/ });
    t.match(await cli('replicate', home, '--repair', 'roll_back'), {
      exitCode: 0,
      stdout: `is up to date with ${home}@restored`,
    });
    t.strictSame((await labels(copy)).slice(1), ['good', 'big', 'restored']);
    t.match(await cli('replicate', 'verify', home), { exitCode: 0, stdout: /match the source: 1/ });
    t.match(await cli('replicate', 'adopt', home, 'b*'), { stdout: /^1 snapshots/, stderr: /add --yes/ });
    t.match(await json('replicate', 'adopt', home, 'b*', 'g*', '--yes'), { adopted: ['b*', 'g*'] });
    t.match(await cli('replicate', 'change', home, '--keep', '1'), { stderr: /destroys \d of the copy's 4/ });
    t.match(
      (await cli('replicate', 'show', home)).stdout,
      /% full[^]*Target pool \d+[^]*b\*, g\*\nLast verified/,
    );
    t.match(await cli('replicate', 'release', home), { exitCode: 0, stdout: /until its next run/ });
    t.match((await cli('replicate')).stdout, /my home +backups@127.0.0.1:.* ok$/);
    t.match(await cli('replicate', 'remove', home), { exitCode: 0, stdout: /stays/ });
  });

  await t.test('a run that only fails to prune exits with 3, and raises a warning', async (t) => {
    writeFileSync(join(programs, 'zfs'), refuseDestroy, { mode: 0o755 });
    const [dataset, target] = [`${tank.name}/small`, `${vault.name}/unprunable`];
    await zfs.zfs('create', dataset);
    const schedule = await create('/api/snapshot_schedules/', {
      dataset,
      frequency: 'manual',
      retention: { last: 2 },
    });
    await run(schedule);
    await run(schedule);
    const task = await json('replicate', 'add', dataset, target, '--keep', '1');
    t.match(await cli('replicate', String(task.id)), {
      exitCode: 3,
      stdout: /up to date/,
      stderr: /not be pruned.*permission denied/,
    });
    t.strictSame(await labels(target), await labels(dataset));
    t.match(await alertOf('PruneFailedAlert', task), { details: /permission denied/ });
  });

  t.strictSame(
    daemon.log.filter(({ err }) => err),
    [],
    'the daemon met no fault',
  );
});
