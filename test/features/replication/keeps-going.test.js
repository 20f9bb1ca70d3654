import { randomBytes } from 'node:crypto';
import t from 'tap';
import { filesOf } from '../../support/preserver.js';
import { startReplication, TASKS } from '../../support/replication.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const MIB = 2 ** 20;

t.test('replication keeps going', { skip: withoutZfs }, async (t) => {
  const rig = await startReplication(t);
  const { zfs, api, tank, vault, prepare, run, read, get, write, labels, below, lastLog, alertOf } = rig;

  await t.test('datasets in trouble stop no sibling, and each has its own repair', async (t) => {
    const { source, copy, task, snap } = await prepare('tree', ['anew', 'changed', 'well']);
    await snap('1');
    await run(task);
    t.equal((await api.post(`${task.path}/release`, { dataset: `${source}/anew` })).status, 204);
    await zfs.destroy('-r', `${source}/anew`);
    await zfs.zfs('create', `${source}/anew`);
    await zfs.zfs('snapshot', `${copy}/changed@theirs`);
    await snap('2');
    t.match(await run(task), {
      state: 'idle',
      last_snapshot: `${source}@2`,
      last_error: /Up to date: 2 of 4/,
      obstacle: { conflicts: [{ reason: 'unrelated' }, { reason: 'diverged' }] },
    });
    t.strictSame(await labels(`${copy}/well`), ['1', '2']);
    const alert = await alertOf('ReplicationFailedAlert', task);
    t.match(JSON.stringify(alert), /__roll_back_copy.*__set_copy_aside.*left behind/);

    const repair = (action, child) =>
      api.post(`${task.path}/repair`, { action, datasets: [`${source}/${child}`] });
    t.match(
      [await repair('roll_back', 'anew'), await repair('set_aside', 'well')],
      [{ status: 409 }, { status: 409 }],
    );
    await repair('set_aside', 'anew');
    t.match(await task.idle(), { obstacle: { conflicts: { length: 1 } } });
    t.strictSame(await labels(`${copy}/changed`), ['1', 'theirs']);
    await repair('roll_back', 'changed');
    t.match(await task.idle(), { obstacle: null, last_error: null });
    t.match(await below(copy), ['', '/anew', /^\/anew-aside-/, '/changed', '/well']);
    await alert.cleared();
  });

  await t.test('a clone is sent from its origin, and its promotion stops nothing', async (t) => {
    const { source, copy, task, snap } = await prepare('vms', ['image']);
    await write(`${source}/image`, 'disk', randomBytes(4 * MIB));
    await snap('1');
    await zfs.zfs('clone', `${source}/image@1`, `${source}/a`);
    await snap('2');
    await run(task);
    await zfs.zfs('clone', `${source}/image@1`, `${source}/z`);
    await snap('3');
    t.match(await run(task), { last_error: null });
    for (const clone of ['a', 'z']) t.equal(await get('origin', `${copy}/${clone}`), `${copy}/image@1`);
    t.ok(Number(await get('used', copy)) < 6 * MIB);

    await zfs.zfs('promote', `${source}/a`);
    await snap('4');
    t.match(await run(task), { last_error: null });
    t.strictSame(await filesOf(zfs, `${copy}/a@4`), await filesOf(zfs, `${source}/a@4`));
  });

  await t.test('renamed datasets are renamed on the copy, and not sent again', async (t) => {
    const { source, copy, task, snap } = await prepare('names', ['a', 'a/child', 'b', 'c']);
    await snap('1');
    await run(task);
    const guids = (root) =>
      Promise.all(['a', 'b', 'b/child', 'new/c'].map((name) => get('guid', `${root}/${name}@1`)));
    await zfs.zfs('create', `${source}/new`);
    await zfs.zfs('unmount', `${source}/a/child`);
    await zfs.rename(`${source}/c`, `${source}/new/c`);
    await zfs.rename(`${source}/a`, `${source}/x`);
    await zfs.rename(`${source}/b`, `${source}/a`);
    await zfs.zfs('rename', `${source}/x`, `${source}/b`);
    await snap('2');
    t.match(await run(task), { last_error: null });
    t.strictSame(await below(copy), await below(source));
    t.strictSame(await guids(copy), await guids(source));
    t.strictSame((await lastLog(task)).match(/\S+ in full/g), [`${source}/new@2 in full`]);

    t.equal((await api.patch(task.path, { dataset: `${tank.name}/tree` })).status, 409);
    await zfs.zfs('unmount', `${source}/new`);
    await zfs.rename(source, `${source}2`);
    t.equal((await api.patch(task.path, { dataset: `${source}2` })).status, 200, "also the task's own");
    t.match(await run(task), { last_error: null, last_snapshot: `${source}2@2`, copy });
  });

  await t.test('a name that is used again is sent, and the old snapshot stays under another', async (t) => {
    const { source, copy, task, snap } = await prepare('reused');
    await snap('nightly');
    await snap('2');
    await run(task);
    await zfs.destroy(`${source}@nightly`);
    await snap('nightly');
    t.match(await run(task), { last_error: null });
    t.match(await labels(copy), [/^nightly-\d{4}-/, '2', /^nightly$/]);
  });

  await t.test("a default task follows other tools' snapshots, also as a second hop", async (t) => {
    const { copy, task, snap } = await prepare('hops', [], { frequency: undefined });
    await snap('autosnap_1');
    await until(async () => (await read(task)).last_success);
    const hop = await rig.create(TASKS, { dataset: copy, target: `${tank.name}/third` });
    await snap('autosnap_2');
    await until(async () => (await hop.idle()).last_snapshot === `${copy}@autosnap_2`);
    t.strictSame(await labels(hop.copy), ['autosnap_1', 'autosnap_2']);

    await api.patch(task.path, { frequency: 'manual', max_lag: 1 });
    const runs = (await api.get(`/api/jobs/?process_id=${hop.process_id}`)).body.jobs.length;
    await snap('autosnap_3');
    const alert = await alertOf('CopyBehindAlert', task);
    t.match(alert, { severity: 'PROBLEM', details: /waiting since/ }, 'any task alerts when it is behind');
    t.equal(
      (await api.get(`/api/jobs/?process_id=${hop.process_id}`)).body.jobs.length,
      runs,
      'nothing new, no run',
    );
    await api.delete(hop.path);
    await run(task);
    await alert.cleared();
    await api.patch(task.path, { max_age: 1 });
    t.match(await alertOf('CopyBehindAlert', task), { details: /No newer one is known/ });
    await api.delete(task.path);
  });

  await t.test('a full target warns, and is pruned before the send that needs the room', async (t) => {
    await zfs.zfs('create', '-o', 'quota=7M', `${vault.name}/small`);
    const { source, copy, task } = await prepare('big', [], { target: `${vault.name}/small/big` });
    const schedule = await rig.create('/api/snapshot_schedules/', {
      dataset: source,
      frequency: 'manual',
      retention: { last: 9 },
    });
    const grow = async () => (await write(source, 'file', randomBytes(2 * MIB)), run(schedule));
    for (let count = 0; count < 3; count++) await grow();
    t.match(await run(task), { last_error: null });
    const warning = await alertOf('CopySpaceAlert', task);
    await zfs.zfs('set', `quota=${await get('used', `${vault.name}/small`)}`, `${vault.name}/small`);
    const { last_snapshot: newest } = await grow();
    t.match(await run(task), { last_error: /space|quota/ });

    await api.patch(task.path, { target_retention: { last: 1 } });
    t.match(await run(task), { last_error: null });
    t.strictSame(await labels(copy), [newest.split('@')[1]]);
    await warning.cleared();
  });

  await t.test(
    'disks that take turns each keep their base, and one that is away is served on its return',
    async (t) => {
      const disk = await zfs.createPool();
      const retry = (...command) =>
        until(() =>
          zfs.zpool(...command).then(
            () => true,
            () => false,
          ),
        );
      const unplug = () => retry('export', disk.name);
      const { source, copy, task, snap } = await prepare('rotated', [], {
        target: `${disk.name}/copy`,
        frequency: 'sync',
        removable: true,
      });
      const arrival = (label) =>
        until(async () => (await task.idle()).last_snapshot === `${source}@${label}` && task.idle());
      await snap('1');
      const [{ guid: first }] = (await arrival('1')).target_pools;
      await unplug();
      await snap('2');
      t.match(await run(task), { state: 'idle', failures: 0, last_error: null, away_since: Number });
      await api.patch(task.path, { max_lag: 1 });
      const overdue = await alertOf('CopyBehindAlert', task);
      t.match(overdue.details, /has been away/);

      await zfs.run('truncate', '-s', '128M', `${zfs.folder}/second.img`);
      await zfs.zpool('create', '-o', 'cachefile=none', '-m', 'none', disk.name, `${zfs.folder}/second.img`);
      t.match(await arrival('2'), { away_since: null, target_pools: { length: 2 } });
      await overdue.cleared();
      await unplug();
      await zfs.zfs('destroy', `${source}@1`).catch(() => {});
      await snap('3');
      await zfs.zpool('import', '-d', zfs.folder, '-o', 'cachefile=none', first);
      const [, second] = (await arrival('3')).target_pools;
      t.strictSame(await labels(copy), ['1', '2', '3']);
      t.notMatch(await lastLog(task), 'in full');

      t.equal((await api.delete(`${task.path}/pools/${second.guid}`)).status, 204);
      t.equal(await get('userrefs', `${source}@2`), '0');
      await api.delete(task.path);
    },
  );

  await t.test(
    'a run that is killed within a range finds its base, whatever is pruned meanwhile',
    async (t) => {
      const { source, copy, task, snap } = await prepare('cut', [], { bandwidth_limit: MIB / 4 });
      for (const label of ['1', '2', '3']) await snap(label);
      await write(source, 'file', randomBytes(8 * MIB));
      await snap('4');
      await api.post(`${task.path}/run`);
      await until(async () => (await labels(copy).catch(() => [])).includes('3'));
      const [job] = (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs;
      await api.post(`/api/jobs/${job.id}/kill`);
      await task.idle();
      await t.rejects(zfs.zfs('destroy', `${source}@3`), /busy|held/);
      await api.patch(task.path, { bandwidth_limit: null });
      await until(async () => (await run(task)).last_error === null);
      const holds = await Promise.all(['1', '2', '3'].map((label) => get('userrefs', `${source}@${label}`)));
      t.strictSame(
        [holds, await labels(copy)],
        [
          ['0', '0', '0'],
          ['1', '2', '3', '4'],
        ],
      );
    },
  );

  await t.test('datasets are excluded by pattern and by their own property', async (t) => {
    const exclude = ['*/cache', 'syncoid:sync=false'];
    const { source, copy, task } = await prepare('some', ['a', 'a/cache', 'b', 'b/in', 'c', 'd'], {
      exclude,
    });
    await zfs.zfs('set', 'syncoid:sync=false', `${source}/b`);
    await zfs.zfs('set', 'syncoid:sync=true', `${source}/b/in`);
    await zfs.zfs('set', 'deckhand:exclude=replication', `${source}/c`);
    await zfs.zfs('set', 'deckhand:exclude=snapshots', `${source}/d`);
    await run(
      await rig.create('/api/snapshot_schedules/', {
        dataset: source,
        frequency: 'manual',
        retention: { last: 1 },
        exclude: ['*/a'],
      }),
    );
    const taken = await zfs.zfs('list', '-Hrt', 'snapshot', '-o', 'name', source);
    t.strictSame(taken.replaceAll(source, '').replace(/@.*/g, '').split('\n'), ['', '/b', '/b/in', '/c']);
    await zfs.zfs('snapshot', '-r', `${source}@all`);
    t.match(await run(task), { last_error: null });
    t.strictSame([await below(copy), await labels(`${copy}/b`)], [['', '/a', '/b', '/b/in', '/d'], []]);
    for (const entry of ['other/*', 'compression=on', 'a,b'])
      t.equal((await api.patch(task.path, { exclude: [entry] })).status, 400, entry);
  });

  await t.test(
    "other tools' snapshots on the copy are pruned only once adopted, after a preview",
    async (t) => {
      const { copy, task, snap } = await prepare('adopted', [], { target_retention: { last: 1 } });
      for (const label of ['autosnap_1', 'mine', 'autosnap_2']) await snap(label);
      await run(task);
      await snap('autosnap_3');
      const adopted = ['autosnap_*'];
      t.equal((await api.post(`${task.path}/adopt`, { adopted })).status, 409);
      const { body: preview } = await api.post(`${task.path}/dry_run`, { adopted });
      t.match(preview, {
        adopted_count: 2,
        destroy_count: 2,
        destroy: [{ name: `${copy}@autosnap_1` }, { name: `${copy}@autosnap_2` }],
      });
      t.equal(
        (await api.post(`${task.path}/adopt`, { adopted: ['*'], confirm: preview.confirm })).status,
        409,
      );
      t.strictSame(await labels(copy), ['autosnap_1', 'mine', 'autosnap_2']);
      await api.post(`${task.path}/adopt`, { adopted, confirm: preview.confirm });
      await run(task);
      t.strictSame(await labels(copy), ['mine', 'autosnap_3']);
    },
  );

  t.strictSame(
    rig.daemon.log.filter(({ err }) => err),
    [],
  );
});
