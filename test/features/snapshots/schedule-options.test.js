import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startBrowser, withoutBrowser } from '../../support/browser.js';
import { startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const SCHEDULES = '/api/snapshot_schedules/';

await t.test('snapshot schedules', { skip: withoutZfs }, async (t) => {
  const rig = await startSnapshots(t, { settings: { PRESERVER_RETRY_SECONDS: 3600 } });
  const { zfs, daemon, api, create, run, labels } = rig;
  const { name: pool } = await zfs.createPool();
  const cli = (...args) => daemon.cli(['snapshots', ...args]);
  const schedule = async (name, fields) => {
    await zfs.zfs('create', `${pool}/${name}`);
    return create(SCHEDULES, {
      dataset: `${pool}/${name}`,
      frequency: 'Manual',
      retention: { last: 9 },
      ...fields,
    });
  };

  await t.test('commands before and after', async (t) => {
    const file = join(zfs.folder, 'steps');
    const count = '$(zfs list -H -t snapshot -r $SNAPSHOT_DATASET | grep -c $SNAPSHOT_NAME)';
    const step = (name, then = '') => `sh -c 'echo ${name} ${count} >> ${file}; ${then}'`;
    const steps = () => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : []);
    const task = await schedule('db', { before_command: step('before'), after_command: step('after') });
    const change = async (fields) => {
      rmSync(file, { force: true });
      await api.patch(task.path, fields);
      // Names go by the second.
      const second = Math.floor(Date.now() / 1000);
      await until(() => Date.now() / 1000 >= second + 1);
    };
    t.match(await run(task), { failures: 0 });
    t.strictSame(steps(), ['before 0', 'after 1']);
    t.match((await api.get(`/api/jobs/?process_id=snapshot-${task.id}-after`)).body.jobs, [
      { outcome: 'succeeded' },
    ]);

    await change({ before_command: step('before', 'echo no lock; exit 3') });
    t.match(await run(task), { last_error: /before the snapshot failed \(exit code 3: no lock\)/ });
    t.strictSame(steps(), ['before 0', 'after 0']);

    await change({
      before_command: 'sleep 600',
      command_timeout: 1,
      snapshot_if_before_fails: true,
      after_command: null,
    });
    t.match(await run(task), { last_error: /\(timed out.*was taken/s });
    t.equal((await labels(task.dataset)).length, 2);

    const goOn = join(zfs.folder, 'go-on');
    const waiting = step('before', `until [ -e ${goOn} ]; do sleep 0.1; done`);
    await change({ before_command: waiting, after_command: step('after'), command_timeout: 600 });
    await api.post(`${task.path}/run`);
    await until(() => steps().length === 1);
    await daemon.kill();
    writeFileSync(goOn, '');
    await daemon.start();
    t.match(await task.idle(), { failures: 0 }, 'a run that a crash cut short');
    t.match(steps().join(), /^before 0(,after 0)+,before 0,after 1$/);

    await change({ frequency: '*/3 * * * * *' });
    const bringBack = await daemon.stopDatabase();
    const before = steps().length;
    await t.resolves(
      until(() => steps().slice(before).join().includes('before 0,after 1')),
      'without the database',
    );
    await bringBack();
    await api.delete(task.path);
    t.match(
      await api.put(SCHEDULES, {
        dataset: pool,
        frequency: 'daily',
        retention: { last: 1 },
        after_command: 'echo "',
      }),
      { status: 400 },
    );
  });

  await t.test('a change of retention says what the next run will destroy', async (t) => {
    const task = await schedule('kept');
    for (let index = 0; index < 3; index++) await run(task);
    t.match(await cli('schedule', task.dataset, 'manual', '--keep', '2'), {
      stderr: /next run will destroy: 2/,
    });
    t.match((await api.post(`${task.path}/dry_run`)).body, { destroy_count: 1, next_run_destroys: 2 });
    const old = await labels(task.dataset);
    await run(task);
    t.strictSame((await labels(task.dataset)).filter((label) => old.includes(label)).length, 1);
  });

  await t.test('nothing written', async (t) => {
    const task = await schedule('quiet');
    const changed = await api.patch(task.path, { skip_unchanged: true });
    if (zfs.isPrivate)
      return t.match(changed, { status: 501, body: { error: /written/ } }, 'zfs-fuse cannot tell');
    await run(task);
    t.match(await run(task), { failures: 0 });
    t.equal((await labels(task.dataset)).length, 1);
    await zfs.zfs('create', `${task.dataset}/child`);
    await zfs.zpool('sync', pool);
    await run(task);
    await run(task);
    t.equal((await labels(task.dataset)).length, 2, 'a new child counts');
    writeFileSync(
      zfs.reach(await zfs.zfs('get', '-Ho', 'value', 'mountpoint', `${task.dataset}/child`), 'file'),
      'new',
    );
    await zfs.zpool('sync', pool);
    await run(task);
    t.equal((await labels(task.dataset)).length, 3, 'and so does a write to it');
  });

  const conf = (dataset) =>
    `[${dataset}]\nuse_template = t\nrecursive = yes\nprune_defer = 70\n[template_t]\nhourly=0\ndaily=0\nmonthly=0\nyearly=1\n`;
  const withOldSnapshots = async (name) => {
    await zfs.zfs('create', `${pool}/${name}`);
    for (const label of ['autosnap_1', 'mine', 'autosnap_2'])
      await zfs.zfs('snapshot', `${pool}/${name}@${label}`);
    return `${pool}/${name}`;
  };
  const scheduleOf = async (dataset) =>
    Object.values((await api.get(SCHEDULES)).body).find((each) => each.dataset === dataset);

  await t.test('moving from sanoid', async (t) => {
    const dataset = await withOldSnapshots('moved');
    const file = join(zfs.folder, 'sanoid.conf');
    writeFileSync(file, conf(dataset));
    t.match(await cli('import-sanoid', file, '--dry-run'), { stdout: /yearly=1.*Line 4: "prune_defer"/s });
    t.equal(await scheduleOf(dataset), undefined);
    t.match(await cli('import-sanoid', file), { exitCode: 0, stdout: /made: 1/ });
    t.match(
      (await api.post(`${SCHEDULES}import_sanoid`, { text: conf(dataset) })).body.notes[0].reason,
      /schedule already/,
    );
    const path = SCHEDULES + (await scheduleOf(dataset)).id;
    const task = { path, idle: () => until(async () => (await api.get(path)).body.state === 'idle') };
    await run(task);
    t.equal((await labels(dataset)).length, 4, 'nothing is pruned unasked');

    const { confirm: stale } = (await api.post(`${path}/adopt`, { pattern: 'autosnap_*' })).body;
    await zfs.zfs('snapshot', `${dataset}@autosnap_3`);
    t.match(await api.post(`${path}/adopt`, { pattern: 'autosnap_*', confirm: stale }), { status: 409 });
    const { stdout } = await cli('adopt', dataset, 'autosnap_*');
    t.match(stdout, /autosnap_1 .*destroy/);
    t.match(await cli('adopt', dataset, 'autosnap_*', '--confirm', /--confirm (\w+)/.exec(stdout)[1]), {
      stdout: /Adopted 3/,
    });
    await zfs.zfs('snapshot', `${dataset}@autosnap_4`);
    await run(task);
    t.match((await labels(dataset)).join(), /^mine,autosnap_4,auto-[\d-]+$/);
  });

  await t.test('in the console', { skip: withoutBrowser }, async (t) => {
    const dataset = await withOldSnapshots('clicked');
    const ui = await (await startBrowser(t, daemon))(t, '/snapshots/schedules');
    await ui.click('Import from sanoid');
    await ui.fill({ 'sanoid.conf': conf(dataset) });
    t.ok(await ui.sees(/Line 4: "prune_defer"/));
    await ui.submit('Create 1 schedule');
    await ui.click('Adopt', ui.row(dataset));
    await ui.fill({ Names: 'autosnap_?' });
    t.ok(await ui.sees(/will destroy 2/));
    await ui.submit('Adopt 2 snapshots');
    const { snapshots } = (await api.get(`/api/snapshots/?dataset=${dataset}`)).body;
    t.strictSame(
      snapshots.map(({ schedule_id: id }) => id !== null),
      [true, false, true],
    );
  });
});
