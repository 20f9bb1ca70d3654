// A real pool. Its files stand in for disks, and a script lists them with serial numbers.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { diskFile, standInDisks } from '../../support/disks.js';
import { watchAlerts } from '../../support/host.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

await t.test('replacing disks', { skip: withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const [pool, other] = [
    await zfs.createPool({ layout: 'mirror', megabytes: 80 }),
    await zfs.createPool({ megabytes: 80 }),
  ];
  const [a, b] = pool.disks;
  const file = (name, megabytes = 80) => diskFile(join(zfs.folder, name), name.toUpperCase(), megabytes);
  writeFileSync(join(zfs.folder, 'used'), 'holiday photos');
  const [blank, used, small, mounted, plain] = [
    file('blank'),
    file('used'),
    file('small', 70),
    file('mounted'),
    file('plain'),
  ];
  const host = standInDisks();
  const partition = { name: '/dev/fake1', type: 'part', size: 2 ** 20, mountpoint: '/srv' };
  host.show([
    diskFile(a, 'A', 80),
    diskFile(b, 'B', 80),
    blank,
    used,
    small,
    { ...mounted, children: [partition] },
  ]);
  const daemon = await startDaemon(t, {
    wrap: zfs.wrap,
    env: host.env,
    settings: { ...host.settings, DISK_POLL_SECONDS: 1800, ZPOOL_TIMEOUT_SECONDS: 60 },
  });
  const api = await apiClient(daemon);
  const alerts = watchAlerts(api);
  const path = `/api/pools/${pool.name}`;
  const { body: item } = await api.put('/api/inventory_items/', { name: 'Disk 100 MB', type: 'disk' });
  const { body: tiny } = await api.put('/api/inventory_items/', { name: 'Disk 50 MB', type: 'disk' });
  const { body: point } = await api.put('/api/inventory/', {
    name: 'Shelf',
    items: { [item.id]: 3, [tiny.id]: 1 },
  });
  const spare = { item_id: item.id, point_id: point.id };
  const stock = async () => (await api.get(`/api/inventory/${point.id}`)).body.items[item.id];
  const history = async () =>
    (await zfs.zpool('history', pool.name)).match(/zpool (replace|offline|detach)/g);
  const finished = () =>
    until(async () => (await api.get(`${path}/repair`)).body.replacements[0].state === 'finished');
  await until(async () => (await api.get('/api/disks/B')).body.pools?.length);

  await t.test('offline is refused for the last good copy', async (t) => {
    t.equal((await api.post(`${path}/offline`, { device: 'B' })).status, 204);
    for (const change of ['offline', 'detach'])
      t.match(await api.post(`${path}/${change}`, { device: a }), {
        status: 409,
        body: { error: /no complete copy/ },
      });
    t.equal((await api.post(`${path}/offline`, { device: '-f' })).status, 404);
    t.equal((await api.post(`${path}/online`, { device: b }, { key: await api.keyFor('plan') })).status, 403);
  });

  await t.test('the alert and the options say which disk, and what could replace it', async (t) => {
    const { details } = await alerts.raised(`PoolHealthAlert?pool=${pool.name}`, (alert) =>
      /In stock/.test(alert.details),
    );
    t.match(details, /serial number B\..*needs 80 MiB.*3 × Disk 100 MB.*Unused in this host: \S+blank/s);
    t.notMatch(details, /50 MB|small|mounted/);
    t.match(
      (await daemon.cli(['pools', 'replace', pool.name, 'B'])).stdout,
      /Disk 50 MB +Shelf +1 +too small[^]*blank +ACME HD4000 +BLANK +80 MiB +large enough/,
    );
  });

  await t.test('a bad new device is refused before anything is changed', async (t) => {
    symlinkSync(other.disks[0], join(zfs.folder, 'link'));
    for (const [status, error, fields] of [
      [409, /in use by test/, { new_device: a, force_serial: 'A' }],
      [409, /in use by test/, { new_device: join(zfs.folder, 'link') }],
      [409, /in use by \/srv/, { new_device: mounted.name, force_serial: 'MOUNTED' }],
      [409, /has 70 MiB, and \w+ needs 80 MiB/, { new_device: 'SMALL', force_serial: 'SMALL' }],
      [409, /holds data/, { new_device: used.name }],
      [409, /serial number .* is not "BLANK"/, { new_device: used.name, force_serial: 'BLANK' }],
      [409, /holds none of the item/, { new_device: blank.name, point_id: point.id + 1 }],
      [400, /both item_id and point_id/, { new_device: blank.name, point_id: undefined }],
      [400, /neither a disk/, { new_device: zfs.folder }],
      [200, undefined, { new_device: blank.name, dry_run: true }],
    ]) {
      const reply = await api.post(`${path}/replace`, { old_device: b, ...spare, ...fields });
      t.match([reply.status, reply.body.error ?? 'none'], [status, error ?? 'none'], JSON.stringify(fields));
    }
    t.strictSame([await history(), await stock()], [['zpool offline'], 3]);
    t.match(readFileSync(used.name, 'latin1').slice(0, 20), 'holiday photos');
  });

  await t.test('the same order twice replaces one disk, and takes one spare', async (t) => {
    const order = () =>
      api.post(`${path}/replace`, { old_device: 'B', new_device: used.name, force_serial: 'USED', ...spare });
    const replies = await Promise.all([order(), order()]);
    t.has(
      replies.filter(({ status }) => status === 200),
      { length: 1, 0: { body: { stock: 'taken', old_serial: 'B' } } },
    );
    await finished();
    t.match(
      (await alerts.raised(`PoolReplacementAlert?pool=${pool.name}`)).message,
      /is whole: \S+used has replaced B$/,
    );
    await alerts.cleared(`PoolHealthAlert?pool=${pool.name}`);
    t.equal(await stock(), 2);
  });

  await t.test('with the database down, the spare is taken later and once, across a crash', async (t) => {
    const restoreDatabase = await daemon.stopDatabase();
    const { body } = await api.post(`${path}/replace`, { old_device: a, new_device: plain.name, ...spare });
    t.has(body, { stock: 'pending' });
    const copy = join(daemon.stateDir, 'local/replacements.json');
    const beforeTaking = await until(
      () => /"pending"/.test(readFileSync(copy, 'utf8')) && readFileSync(copy, 'utf8'),
    );
    await restoreDatabase();
    await until(async () => (await stock()) === 1);
    // As if it had died between the commit and its note of it.
    await daemon.kill();
    writeFileSync(copy, beforeTaking.replace(/"revision": ?\d+/, '"revision":999'));
    await daemon.start();
    await until(async () => (await api.get(`${path}/repair`)).body.replacements[0].stock === 'taken');
    await finished();
    t.equal(await stock(), 1);
    t.notOk(await alerts.find(`PoolResilverAlert?pool=${pool.name}`));
  });

  await t.test('the command line follows a replacement, and detaches', async (t) => {
    t.match(await daemon.cli(['pools', 'replace', pool.name, 'USED', 'BLANK', '--wait']), {
      exitCode: 0,
      stdout: /blank has replaced/,
    });
    t.equal((await daemon.cli(['pools', 'detach', pool.name, 'BLANK'])).exitCode, 0);
    t.strictSame(
      (await api.get(path)).body.devices.map(({ name }) => name),
      [plain.name],
    );
  });
});
