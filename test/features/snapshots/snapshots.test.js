import { readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const SCHEDULES = '/api/snapshot_schedules/';

t.test('snapshots on a real pool', { skip: withoutZfs }, async (t) => {
  const { zfs, api, call, create, run, labels, alertOf, events } = await startSnapshots(t);
  const pool = await zfs.createPool();
  const dataset = async (name) => (
    await zfs.zfs('create', '-p', `${pool.name}/${name}`),
    `${pool.name}/${name}`
  );

  await t.test(
    'a schedule takes recursive snapshots at one instant, but for its exclusions, and prunes',
    async (t) => {
      const [root, child, excluded] = [
        await dataset('my files'),
        await dataset('my files/a b'),
        await dataset('my files/tmp'),
      ];
      const belowExcluded = await dataset('my files/tmp/deep');
      const schedule = await create(SCHEDULES, {
        dataset: root,
        frequency: '* * * * * *',
        retention: { last: 2 },
        exclude: [excluded],
      });
      t.ok(schedule.next_run - schedule.scheduled_since === 1 && schedule.last_success === null);
      await until(() =>
        events.some(({ message }) => message.startsWith(`Pruning old snapshot: ${child}@auto-`)),
      );
      await api.patch(schedule.path, { enabled: false });
      const status = await schedule.idle();

      const kept = await labels(root);
      t.match(kept, { length: 2, 1: /^auto-\d{4}(-\d\d){5}$/ });
      t.strictSame(
        [await labels(child), await labels(excluded), await labels(belowExcluded)],
        [kept, [], []],
      );
      const txgs = await zfs.zfs(
        'get',
        '-Hp',
        '-o',
        'value',
        'createtxg',
        `${root}@${kept[1]}`,
        `${child}@${kept[1]}`,
      );
      t.equal(new Set(txgs.split('\n')).size, 1);
      t.match(status, {
        next_run: null,
        last_error: null,
        last_success: Number,
        last_snapshot: `${root}@${kept[1]}`,
      });
      t.match(events[0], {
        class: 'snapshot',
        dataset: root,
        priority: /^1/,
        message: `Creating snapshot on ${root}`,
      });
    },
  );

  await t.test('pruning spares manual, foreign, renamed, held and cloned snapshots', async (t) => {
    const root = await dataset('spared');
    const schedule = await create(SCHEDULES, { dataset: root, frequency: 'manual', retention: { last: 9 } });
    const other = await create(SCHEDULES, { dataset: root, frequency: 'manual', retention: { last: 1 } });
    const take = async (task = schedule) => (await run(task)).last_snapshot;
    await zfs.zfs('snapshot', `${root}@auto-2016-01-04-18-00-00`);
    const manual = (await api.post('/api/snapshots/', { dataset: root })).body.name;
    const [foreign, held, cloned, renamed, doomed, newest] = [
      await take(other),
      await take(),
      await take(),
      await take(),
      await take(),
      await take(),
    ];
    await zfs.zfs('hold', 'mine', held);
    await zfs.zfs('clone', cloned, `${pool.name}/clone`);
    await zfs.zfs('rename', renamed, `${root}@keep me`);
    const mark = await zfs.zfs('get', '-H', '-o', 'value', 'deckhand:schedule', newest);
    await zfs.zfs('set', `deckhand:schedule=${mark}`, root);

    const { body: plan } = await api.post(`${schedule.path}/dry_run`, { retention: { daily: 1 } });
    t.strictSame(
      plan.keep.map((each) => [each.name, ...each.kept_by]),
      [
        [held, 'held'],
        [cloned, 'cloned'],
        [newest, 'last', 'daily'],
      ],
    );
    t.strictSame(
      plan.destroy.map(({ name }) => name),
      [doomed],
    );
    t.strictSame((await api.post(`${schedule.path}/dry_run`)).body.destroy, []);
    t.equal((await labels(root)).length, 8, 'a dry run destroys nothing');

    await api.patch(schedule.path, { retention: { last: 1 } });
    const last = await take();
    const { snapshots } = (await api.get(`/api/snapshots/?dataset=${root}`)).body;
    t.strictSame(
      snapshots.map(({ name }) => name),
      [`${root}@auto-2016-01-04-18-00-00`, manual, foreign, held, cloned, `${root}@keep me`, last],
    );
    t.match(snapshots.slice(1, 4), [{ schedule_id: null }, { schedule_id: other.id }, { held: true }]);
    t.match(
      (await api.get('/api/datasets/')).body.datasets.find(({ name }) => name === `${pool.name}/clone`),
      { type: 'filesystem' },
    );
  });

  await t.test('a revert names the newer snapshots, needs force, and never takes a clone', async (t) => {
    const root = await dataset('revert me');
    const file = zfs.reach(pool.mountpoint, 'revert me/file');
    for (const snap of ['one', '-two', 'three']) {
      writeFileSync(file, snap);
      await call('createsnap', { dataset: root, snap });
    }
    const revert = { dataset: root, snap: 'one' };
    await t.rejects(call('revertsnap', revert), { code: 409, detail: `${root}@-two, ${root}@three` });
    await zfs.zfs('hold', 'mine', `${root}@three`);
    await t.rejects(call('revertsnap', { ...revert, force: 'true' }), { code: 409, detail: 'held' });
    await t.rejects(call('removesnap', { dataset: root, snap: 'three' }), { code: 409, detail: 'held' });
    await zfs.zfs('release', 'mine', `${root}@three`);
    await zfs.zfs('clone', `${root}@three`, `${pool.name}/precious`);
    await t.rejects(call('revertsnap', { ...revert, force: true }), { code: 409, detail: 'clones' });
    await t.rejects(call('removesnap', { dataset: root, snap: 'three' }), { code: 409, detail: 'precious' });
    await zfs.destroy(`${pool.name}/precious`);
    t.strictSame(await labels(root), ['one', '-two', 'three']);

    t.strictSame(await call('revertsnap', { ...revert, force: 'true' }), revert);
    t.strictSame([await labels(root), readFileSync(file, 'utf8')], [['one'], 'one']);
  });

  await t.test('bad input is refused, and destroys nothing', async (t) => {
    const root = await dataset('guarded');
    await zfs.zfs('snapshot', `${root}@a`);
    for (const snap of ['%', 'a%', 'a,b', '', 'a;true', 'x'.repeat(250)])
      await t.rejects(call('removesnap', { dataset: root, snap }), { code: 400 }, snap);
    await t.rejects(call('removesnap', { dataset: '-R', snap: 'a' }), { code: 400 });
    await t.rejects(call('removesnap', { dataset: root, snap: 'b' }), { code: 404 });
    await t.rejects(call('createsnap', { dataset: root, snap: 'a' }), { code: 409 });
    for (const comment of ['x'.repeat(251), 'a\nb'])
      await t.rejects(call('createsnap', { dataset: root, snap: 'c', comment }), { code: 400 });
    t.strictSame(await labels(root), ['a']);

    const good = { dataset: root, frequency: 'hourly', retention: { last: 1 } };
    const bad = [
      { retention: { last: 1, dayly: 7 } },
      { retention: { last: 0 } },
      { retention: { last: 1_000_001 } },
      { frequency: 'sometimes' },
      { exclude: [pool.name] },
      { exclude: Array(1001).fill(`${root}/a`) },
    ];
    for (const fields of bad)
      t.equal((await api.put(SCHEDULES, { ...good, ...fields })).status, 400, Object.keys(fields)[0]);
    t.equal((await api.put(SCHEDULES, { ...good, dataset: `${root}/none` })).status, 404);
    t.equal((await api.put(SCHEDULES, good, { key: await api.keyFor('plan') })).status, 403);
  });

  await t.test('a failed snapshot raises an alert whose retry works', async (t) => {
    const root = await dataset('vanishing');
    const schedule = await create(SCHEDULES, { dataset: root, frequency: '@yearly', retention: { last: 1 } });
    await zfs.destroy(root);
    const failed = await run(schedule);
    t.match(failed, { failures: 1, last_error: /does not exist/ });
    t.ok(failed.next_run - failed.last_run < 300, 'it is retried long before its next turn');
    t.match(
      events.findLast((event) => event.dataset === root),
      { priority: /^7/, message: /^ERROR: Failed creating/ },
    );

    await dataset('vanishing');
    const alert = await alertOf('SnapshotFailedAlert', schedule);
    t.equal(await alert.act('__retry_preserver_task'), 204);
    t.match(await schedule.idle(), { failures: 0, last_error: null });
    await alert.cleared();
  });

  await t.test('the next run follows the timezone option, and shows on the event bus', async (t) => {
    const bus = await api.bus();
    await api.put('/api/options/timezone', { value: 'UTC' });
    const schedule = await create(SCHEDULES, {
      dataset: pool.name,
      frequency: 'daily@00',
      retention: { last: 1 },
      recursive: false,
    });
    t.equal(schedule.next_run % 86_400, 0);
    await api.put('/api/options/timezone', { value: 'Asia/Kolkata' });
    await until(() =>
      bus.messages.some(
        (each) => each.type === 'SnapshotSchedule' && each.object?.next_run % 86_400 === 18.5 * 3600,
      ),
    );
    bus.close();
  });
});
