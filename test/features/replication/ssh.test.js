import { randomBytes } from 'node:crypto';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import t from 'tap';
import { filesOf, startSnapshots } from '../../support/preserver.js';
import { listProcesses, signal, withDescendants } from '../../support/processes.js';
import { startSshd, withoutSshd } from '../../support/sshd.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const MIB = 2 ** 20;

t.test('replication over ssh', { skip: withoutZfs || withoutSshd }, async (t) => {
  const remote = await startZfs(t);
  const sshd = await startSshd(t, remote);
  const { zfs, api, call, run, taskAt, labels, alertOf, events, daemon, reconnect } = await startSnapshots(
    t,
    { settings: { PRESERVER_RETRY_SECONDS: 1 } },
  );
  const [tank, vault] = [await zfs.createPool(), await remote.createPool()];
  const source = `${tank.name}/my data`;
  const remotedataset = `${vault.name}/our backups`;
  const copy = `${remotedataset}/${hostname()}/${source}`;
  await zfs.zfs('create', '-p', `${source}/more data`);

  const { host, user } = sshd.login;
  const port = String(sshd.login.port);
  const named = { dataset: source, host };
  const request = { ...named, port, user, remotedataset, frequency: 'manual' };
  let task;

  const grow = async (snap) => {
    writeFileSync(zfs.reach(tank.mountpoint, 'my data', snap), randomBytes(8 * MIB));
    writeFileSync(zfs.reach(tank.mountpoint, 'my data/more data', snap), snap);
    await call('createsnap', { dataset: source, snap });
  };
  const isIdentical = async (t, label) => {
    for (const child of ['', '/more data']) {
      t.strictSame(
        await filesOf(remote, `${copy}${child}@${label}`),
        await filesOf(zfs, `${source}${child}@${label}`),
      );
    }
  };
  const startSlowly = async (snap, limit = MIB / 4) => {
    await grow(snap);
    await api.patch(task.path, { bandwidth_limit: limit });
    t.strictSame(await call('runreplication', named), named);
    await until(async () => (await api.get(task.path)).body.progress?.sent_bytes > MIB / 4);
    await api.patch(task.path, { bandwidth_limit: null });
  };

  await t.test('the password installs the key, once, and is kept nowhere', async (t) => {
    const { password } = sshd;
    await t.rejects(
      call('addreplication', { ...request, password, fingerprint: `SHA256:${'A'.repeat(43)}` }),
      { code: 424, detail: sshd.fingerprint() },
    );
    t.notMatch(sshd.log, /password/, 'it is not sent to a host with another key');
    await t.rejects(call('addreplication', { ...request, password: 'wrong' }), {
      code: 424,
      detail: 'refused the password',
    });
    await t.rejects(call('addreplication', request), { code: 424, detail: 'restrict ssh-ed25519' });

    const added = { frequency: 'manual', host, ldataset: source, port, rdataset: remotedataset, user };
    t.strictSame(await call('addreplication', { ...request, password }), added);
    t.strictSame(await call('addreplication', { ...request, password }), added);
    t.equal(sshd.log.match(/Accepted password/g).length, 1);
    t.equal(
      sshd.authorizedKeys().trim(),
      (await api.get('/api/replication_tasks/public_key')).body.authorized_key,
    );
    t.strictSame(await call('listreplication'), {
      [`${source}->${host}`]: { ...named, frequency: 'manual', port, rdset: remotedataset, user },
    });

    task = await taskAt('/api/replication_tasks/');
    t.match(task, { fingerprint: sshd.fingerprint(), copy });
    t.equal(spawnSync('grep', ['-rqF', '-D', 'skip', '$ecret', daemon.stateDir]).status, 1);
    t.notMatch(JSON.stringify([daemon.log, events, task]), '$ecret');
  });

  await t.test(
    'a transfer shows progress, keeps to its limit, never overlaps, and can be killed',
    async (t) => {
      const began = Date.now();
      await startSlowly('first');
      const { progress } = (await api.get(task.path)).body;
      t.ok(progress.sent_bytes <= ((Date.now() - began) / 1000) * (MIB / 4));
      t.ok(
        progress.percent > 0 && progress.percent < 100 && Math.abs(progress.total_bytes - 8 * MIB) < MIB,
        JSON.stringify(progress),
      );
      t.match(
        events.find(({ priority }) => priority.startsWith('0')),
        { class: 'replication', message: /bytes \(\d+%\)/ },
      );
      await t.rejects(call('runreplication', named), { code: 409 });
      await t.rejects(call('initreplication', named), { code: 409 });

      const [job] = (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs;
      const streams = () =>
        listProcesses().filter(
          ({ command }) => /zfs '?(send|receive)/.test(command) && command.includes(source),
        );
      t.ok(streams().length >= 3, 'zfs send, ssh and zfs receive are at work');
      await api.post(`/api/jobs/${job.id}/kill`);
      t.match(await task.idle(), { last_error: /killed/, next_run: null });
      await until(() => streams().length === 0, 'the children of the killed job to end');
      const alert = await alertOf('ReplicationFailedAlert', task);
      await alert.act('__retry_preserver_task');
      await alert.cleared();
      await task.idle();
      const [retry] = (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs;
      t.match(
        (await api.get(`/api/jobs/${retry.id}/log`)).text,
        `Sending ${source}@first ${zfs.isPrivate ? 'in full' : 'from where it was cut off'}`,
        'OpenZFS resumes, and zfs-fuse starts again',
      );
      await isIdentical(t, 'first');
    },
  );

  await t.test('a transfer outlives the daemon', async (t) => {
    const jobCount = async () => (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs.length;
    const before = await jobCount();
    await startSlowly('second', 2 * MIB);
    await daemon.kill();
    await daemon.start();
    await reconnect();
    t.match(await task.idle(), { last_error: null, last_snapshot: `${source}@second` });
    t.equal(await jobCount(), before + 1);
    await isIdentical(t, 'second');
  });

  await t.test(
    'a transfer that dies midway is retried by itself, after scheduled snapshots and pruning',
    async (t) => {
      await startSlowly('third');
      await call('cronsnap', { pool: source, frequency: '* * * * * *', keep: '1' });
      await until(() => events.some(({ message }) => message.startsWith('Pruning')));
      await call('cronsnap', { pool: source, frequency: 'none' });
      const { last_snapshot: newest } = await (await taskAt('/api/snapshot_schedules/')).idle();

      const transfer = listProcesses().find(({ command }) =>
        command.includes(`transfer/main.js ${daemon.stateDir}/`),
      );
      for (const pid of withDescendants([transfer.pid])) signal(pid, 'SIGKILL');
      await until(async () => (await task.idle()).last_snapshot === newest);
      t.ok(events.some(({ message }) => /^FAILED replication.*cut off/.test(message)));
      t.strictSame(await labels(copy, remote), await labels(source));
      await isIdentical(t, newest.split('@')[1]);
    },
  );

  await t.test('a target that is down is retried, and one with another host key is not', async (t) => {
    await sshd.stop();
    await run(task);
    const failed = await until(async () => (await task.idle()).failures >= 2 && task.idle());
    t.match(failed.last_error, /Connection refused/);
    t.ok(failed.next_run - failed.last_run >= 2, 'the wait has doubled');

    sshd.renewHostKey();
    await sshd.start();
    await until(async () => (await task.idle()).obstacle?.reason === 'host_key');
    await t.rejects(call('addreplication', { ...request, password: sshd.password }), {
      code: 424,
      detail: 'pinned host key',
    });
    t.equal((await api.patch(task.path, { fingerprint: sshd.fingerprint() })).status, 200);
    t.match(await run(task), { state: 'idle', last_error: null });
  });

  await t.test('initreplication sets the copy aside, and removereplication leaves it', async (t) => {
    const datasets = async () => (await remote.zfs('list', '-Hr', '-o', 'name', remotedataset)).split('\n');
    t.strictSame(await call('initreplication', named), named);
    t.match(
      (await datasets()).filter((name) => name.startsWith(copy)),
      [/-aside-[\d-]+$/, /-aside-.*more data$/],
    );
    await run(task);
    await isIdentical(t, 'third');
    await call('initreplication', { ...named, force: 'true' });
    t.notOk((await datasets()).includes(copy));
    await run(task);
    t.strictSame(await call('removereplication', named), named);
    t.strictSame(await call('listreplication'), {});
    t.ok((await datasets()).includes(copy));
    await t.rejects(call('runreplication', named), { code: 404 });
  });
});
