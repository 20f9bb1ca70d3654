import { writeFileSync } from 'node:fs';
import t from 'tap';
import { filesOf, startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const TASKS = '/api/replication_tasks/';

t.test('replication to another local pool', { skip: withoutZfs }, async (t) => {
  const { zfs, api, call, create, run, labels, alertOf } = await startSnapshots(t);
  const [tank, vault] = [await zfs.createPool(), await zfs.createPool()];
  const holds = (name) => zfs.zfs('get', '-H', '-o', 'value', 'userrefs', name);

  /** A dataset, a way to change and snapshot it, and a task for it that has not run yet. */
  const prepare = async (name, fields) => {
    const [source, copy] = [`${tank.name}/${name}`, `${vault.name}/${name}`];
    await zfs.zfs('create', source);
    const write = (text) => writeFileSync(zfs.reach(tank.mountpoint, name, 'file'), text);
    const snap = (label) => (write(label), zfs.zfs('snapshot', '-r', `${source}@${label}`));
    const task = await create(TASKS, { dataset: source, target: copy, frequency: 'manual', ...fields });
    return { source, copy, write, snap, task };
  };

  await t.test('the base survives pruning, the target has its own retention, and GUIDs decide', async (t) => {
    const { source, copy, write, snap, task } = await prepare('a b', { target_retention: { last: 2 } });
    t.match(await run(task), { last_error: /no snapshot to send/ });
    const schedule = await create('/api/snapshot_schedules/', {
      dataset: source,
      frequency: 'manual',
      retention: { last: 1 },
    });
    const take = async (text) => (write(text), (await run(schedule)).last_snapshot.split('@')[1]);
    await snap('manual');
    const base = await take('1');
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@${base}` });

    await take('2');
    const third = await take('3');
    // With bookmarks, the base need not stay.
    t.strictSame(await labels(source), ['manual', ...(zfs.isPrivate ? [base] : []), third]);
    await run(task);
    t.strictSame(
      [await holds(`${source}@manual`), await holds(`${source}@${third}`), await holds(`${copy}@${third}`)],
      ['0', zfs.isPrivate ? '1' : '0', '1'],
    );

    await zfs.zfs('rename', `${source}@${third}`, `${source}@renamed`);
    await api.patch(task.path, { frequency: 'sync' });
    const fourth = await take('4');
    await until(async () => (await task.idle()).last_snapshot === `${source}@${fourth}`);
    t.strictSame(await labels(copy), ['manual', third, fourth]);
    t.strictSame(await filesOf(zfs, `${copy}@${fourth}`), await filesOf(zfs, `${source}@${fourth}`));

    await api.patch(task.path, { target_retention: 'source' });
    await zfs.zfs('destroy', `${source}@manual`);
    await zfs.zfs('destroy', `${source}@renamed`);
    await run(task);
    t.strictSame(await labels(copy), ['manual', fourth], 'a manual snapshot stays on the target');

    await api.delete(task.path);
    t.strictSame([await holds(`${source}@${fourth}`), await holds(`${copy}@${fourth}`)], ['0', '0']);
  });

  await t.test('a copy is never mounted, and a schedule on its pool leaves it alone', async (t) => {
    const { source, copy, snap, task } = await prepare('etc', { exclude: [`${tank.name}/etc/skip`] });
    for (const child of ['skip', 'kept']) await zfs.zfs('create', `${source}/${child}`);
    await zfs.zfs('snapshot', `${source}/kept@early`);
    await run(task);
    await snap('1');
    t.match(await run(task), { last_error: null }, 'the parent takes the place of its placeholder');
    // As at boot. On a shared ZFS, this would mount the machine's own datasets too.
    if (zfs.isPrivate) await zfs.zfs('mount', '-a');
    t.equal(
      await zfs.zfs('list', '-Hr', '-o', 'name,mounted,canmount,readonly', copy),
      `${copy}\tno\tnoauto\ton\n${copy}/kept\tno\tnoauto\ton`,
    );

    await api.post('/api/snapshots/', { dataset: vault.name, snapshot: 'all', recursive: true });
    t.strictSame([await labels(copy), await labels(`${copy}/kept`)], [['1'], ['early', '1']]);
  });

  await t.test('a snapshot on the receiver stops the task until it is rolled back', async (t) => {
    const { copy, snap, task } = await prepare('diverged');
    await snap('1');
    await run(task);
    await zfs.zfs('snapshot', `${copy}@theirs`);
    await snap('2');
    t.match(await run(task), { state: 'stopped', next_run: null, last_error: `${copy}@theirs` });
    const alert = await alertOf('ReplicationFailedAlert', task);
    t.match(JSON.stringify(alert), /Rolling back destroys/);

    await zfs.zfs('snapshot', `${copy}@unseen`);
    await alert.act('__roll_back_copy');
    t.match(
      await task.idle(),
      { state: 'stopped', last_error: '@unseen' },
      'what the alert did not name is not destroyed',
    );
    t.strictSame(await labels(copy), ['1', 'theirs', 'unseen']);
    await (await alertOf('ReplicationFailedAlert', task)).act('__roll_back_copy');
    t.match(await task.idle(), { state: 'idle', obstacle: null });
    t.strictSame(await labels(copy), ['1', '2']);
    await alert.cleared();
  });

  await t.test('so do changed files, and a source that was reverted past the base', async (t) => {
    const { source, copy, snap, task } = await prepare('changed');
    await snap('1');
    await run(task);
    await zfs.zfs('set', 'readonly=off', copy);
    await zfs.zfs('mount', copy);
    writeFileSync(zfs.reach(vault.mountpoint, 'changed/theirs'), 'x');
    await zfs.zfs('unmount', copy);
    await snap('2');
    t.match(await run(task), { state: 'stopped', last_error: /files were changed/ });
    t.match(await run(task, '?repair=roll_back'), { state: 'idle', last_error: null });

    await call('revertsnap', { dataset: source, snap: '1', force: true });
    await snap('3');
    t.match(await run(task), { state: 'stopped', last_error: `${copy}@2` });
    await run(task, '?repair=roll_back');
    t.strictSame(await labels(copy), ['1', '3']);
  });

  await t.test('unrelated data is never overwritten, even under the same snapshot name', async (t) => {
    const { source, copy, snap, task } = await prepare('taken');
    await zfs.zfs('create', copy);
    writeFileSync(zfs.reach(vault.mountpoint, 'taken/precious'), 'x');
    await snap('1');
    t.match(await run(task), {
      state: 'stopped',
      obstacle: { conflicts: [{ dataset: copy, reason: 'unrelated' }] },
    });
    await zfs.zfs('snapshot', `${copy}@1`);
    t.match(await run(task), { state: 'stopped' });
    t.match(await run(task, '?repair=roll_back'), { state: 'stopped' });
    await t.rejects(call('initreplication', { dataset: source, host: 'local', force: true }), {
      code: 409,
      detail: 'not made by this task',
    });

    await (await alertOf('ReplicationFailedAlert', task)).act('__set_copy_aside');
    t.match(await task.idle(), { state: 'idle', last_error: null });
    const aside = (await zfs.zfs('list', '-Hr', '-o', 'name', vault.name))
      .split('\n')
      .find((name) => name.startsWith(`${copy}-aside-`));
    t.match(await filesOf(zfs, `${aside}@1`), { precious: String });
    t.strictSame(await filesOf(zfs, `${copy}@1`), await filesOf(zfs, `${source}@1`));
  });

  await t.test('a refusal names the task that holds a snapshot, and one request releases it', async (t) => {
    const { source, copy, snap, task } = await prepare('held');
    await zfs.zfs('create', `${source}/child`);
    for (const label of ['1', '2']) await snap(label);
    await run(task);
    const remove = (dataset, snapshot) =>
      api.delete(`/api/snapshots/?${new URLSearchParams({ dataset, snapshot, recursive: true })}`);
    const refusal = (text) => ({ status: 409, text });
    t.match(await remove(copy, '2'), refusal(`deckhand replicate release ${task.id} '${copy}'`));
    // With bookmarks, nothing is held on the source.
    if (zfs.isPrivate)
      t.match(await remove(source, '2'), refusal(`${source}@2 is held by replication task ${task.id}`));

    await zfs.zfs('hold', 'mine', `${source}/child@1`);
    t.match(await remove(source, '1'), refusal(`${source}/child@1 is held by zfs hold`));
    t.equal(await holds(`${source}/child@1`), '1', 'asking leaves no hold behind');

    const page = async (query) =>
      (await api.get(`/api/snapshots/?dataset=${source}&recursive=true&${query}`)).body;
    const names = (...ends) => ends.map((end) => ({ name: source + end }));
    t.match(await page('limit=1'), { older: 3, snapshots: names('/child@2') });
    t.match(await page(`limit=2&before=${source}/child@2`), { older: 1, snapshots: names('/child@1', '@2') });
    t.strictSame(await page(`before=${source}@1`), { older: 0, snapshots: [] });
    t.match(await page(`before=${source}@none`), { error: /no snapshot/ });

    for (const dataset of [source, copy]) {
      await api.post(`${task.path}/release`, { dataset });
      t.equal((await remove(dataset, '2')).status, 204);
    }
  });

  await t.test('a target that cannot work is refused at once', async (t) => {
    const dataset = `${tank.name}/etc`;
    const refusals = [
      [{ target: `${dataset}/inside` }, 400],
      [{ target: vault.name }, 400],
      [{ target: `${vault.name}/etc/kept` }, 409],
      [{ target: `${vault.name}none/x` }, 404],
      [{ bandwidth_limit: 16_383 }, 400],
      [{ host: '-V', user: 'a' }, 400],
      [{ host: '127.0.0.1', user: '-V' }, 400],
      [{ host: '127.0.0.1' }, 400],
    ];
    for (const [fields, status] of refusals) {
      t.equal(
        (await api.put(TASKS, { dataset, target: `${vault.name}/new`, ...fields })).status,
        status,
        JSON.stringify(fields),
      );
    }
  });
});
