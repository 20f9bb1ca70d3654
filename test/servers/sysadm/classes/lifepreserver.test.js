import { randomBytes } from 'node:crypto';
import { existsSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startSnapshots } from '../../../support/preserver.js';
import { until } from '../../../support/wait.js';
import { withoutZfs } from '../../../support/zfs.js';

t.test('sysadm/lifepreserver', { skip: withoutZfs }, async (t) => {
  // A stand-in for the host's mail system, which a test must not feed.
  const folder = t.testdir();
  const mailbox = join(folder, 'mailbox');
  writeFileSync(join(folder, 'sendmail'), `#!/bin/sh\n{ echo "$*"; cat; } >> '${mailbox}'\n`, {
    mode: 0o755,
  });
  const mail = () => (existsSync(mailbox) ? readFileSync(mailbox, 'utf8') : '');

  const { zfs, api, call, run, taskAt, labels, alertOf, events } = await startSnapshots(t, {
    settings: { STATE_POLL_SECONDS: 2 },
    env: { PATH: `${folder}:${process.env.PATH}` },
  });
  const { name: pool, mountpoint, disks } = await zfs.createPool();
  await zfs.zfs('create', `${pool}/child`);

  await t.test('cronsnap, cronscrub and listcron', async (t) => {
    const snap = { frequency: 'monthly@28@03', keep: '10', pool };
    t.strictSame(await call('cronsnap', snap), snap);
    t.strictSame(await call('cronscrub', { pool, frequency: 'weekly@07@22' }), {
      frequency: 'weekly@07@22',
      pool,
    });
    await call('cronsnap', { ...snap, keep: '3' });
    t.strictSame(await call('listcron'), {
      [pool]: { keep: '3', schedule: 'monthly@28@03', scrub: 'weekly@07@22' },
    });
    await t.rejects(call('cronsnap', { ...snap, keep: '0' }), { code: 400 });

    await call('cronsnap', { pool, keep: '0', frequency: 'none' });
    t.strictSame(await call('listcron'), { [pool]: { scrub: 'weekly@07@22' } });
    await call('cronscrub', { pool, frequency: 'none' });
    t.strictSame(await call('listcron'), {});
    await call('cronsnap', snap);
    t.equal(
      Object.keys((await api.get('/api/snapshot_schedules/')).body).length,
      1,
      'it is the same schedule again',
    );
  });

  await t.test('createsnap, listsnap and removesnap', async (t) => {
    const snap = { comment: '-o "ü" $(x)', dataset: pool, snap: 'my snap' };
    t.strictSame(await call('createsnap', snap), snap);
    t.strictSame(await call('listsnap', { pool }), { [`${pool}@my snap`]: { comment: snap.comment } });
    t.strictSame(await call('removesnap', { dataset: pool, snap: 'my snap' }), {
      dataset: pool,
      snap: 'my snap',
    });
    t.strictSame([await labels(pool), await labels(`${pool}/child`)], [[], ['my snap']]);
  });

  await t.test('each setting takes effect', async (t) => {
    t.strictSame(await call('settings'), {
      diskwarn: '70%',
      email: 'WARN',
      emailaddress: '',
      recursive: 'ON',
    });
    const settings = { duwarn: '5', email: 'admin@example.org', emailopts: 'ALL', recursive: 'false' };
    t.strictSame(await call('savesettings', settings), settings);
    t.strictSame(await call('settings'), {
      diskwarn: '5%',
      email: 'ALL',
      emailaddress: 'admin@example.org',
      recursive: 'OFF',
    });
    for (const bad of [{}, { duwarn: '100' }, { email: '-X/tmp/x' }, { email: 'a@b\nBcc: c@d' }])
      await t.rejects(call('savesettings', bad), { code: 400 });

    await run(await taskAt('/api/snapshot_schedules/'));
    t.match([await labels(pool), await labels(`${pool}/child`)], [{ length: 1 }, { length: 1 }]);
    t.match(
      await until(() => mail().includes('Created') && mail()),
      /^-i -- admin@example.org\nTo: admin@example.org\nSubject: .*Created snapshot/,
    );

    writeFileSync(zfs.reach(mountpoint, 'big'), randomBytes(24 * 2 ** 20));
    await zfs.zfs('snapshot', `${pool}@flush`);
    t.match(await alertOf('SnapshotSpaceAlert'), { data: { pool } });
    await until(() => mail().includes('at least 5% full'));
  });

  await t.test('a scrub is followed to its end, and damage raises an alert whose retry works', async (t) => {
    await call('cronscrub', { pool, frequency: 'monthly@28@04' });
    const scrub = await taskAt('/api/scrub_schedules/');
    t.match(await run(scrub), { last_success: Number, last_error: null });
    t.match(
      events.filter((event) => event.class === 'scrub'),
      [{ message: `Starting scrub on ${pool}` }, { message: /^Finished scrub/ }],
    );

    const needle = readFileSync(zfs.reach(mountpoint, 'big')).subarray(2 ** 20, 2 ** 20 + 64);
    const position = readFileSync(disks[0]).indexOf(needle);
    const disk = openSync(disks[0], 'r+');
    writeSync(disk, Buffer.alloc(64), 0, 64, position);
    t.match(await run(scrub), { failures: 1, last_error: /could not repair/ });
    const alert = await alertOf('ScrubFailedAlert', scrub);
    t.equal(await alert.act('__retry_preserver_task'), 204);
    t.match(await scrub.idle(), { failures: 2 });
  });
});
