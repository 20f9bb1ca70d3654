import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startDaemon } from '../support/daemon.js';
import { watchAlerts } from '../support/host.js';
import { until } from '../support/wait.js';
import { startZfs, withoutOpenZfs } from '../support/zfs.js';

t.test('kinds of device that zfs-fuse lacks', { skip: withoutOpenZfs }, async (t) => {
  const zfs = await startZfs(t);
  const { name, disks } = await zfs.createPool({ layout: 'mirror', megabytes: 256 });
  const disk = (label) => {
    const path = join(zfs.folder, label);
    writeFileSync(path, '');
    truncateSync(path, 256 * 2 ** 20);
    return path;
  };
  const draid = ['a', 'b', 'c', 'd'].map(disk);
  const others = [
    'special',
    disk('special'),
    'dedup',
    disk('dedup'),
    'log',
    disk('log'),
    'spare',
    disk('spare'),
  ];
  await zfs.zpool('add', '-f', name, 'draid1:2d:1s', ...draid, ...others);
  const daemon = await startDaemon(t, { settings: { STATE_POLL_SECONDS: 1, ZPOOL_TIMEOUT_SECONDS: 60 } });
  const api = await apiClient(daemon);
  const alerts = watchAlerts(api);
  const key = `PoolHealthAlert?pool=${name}`;
  const reading = (matches) =>
    until(async () => {
      const pool = (await api.get('/api/machine_states/local')).body.pools?.find(
        (each) => each.name === name,
      );
      return pool && matches(pool) && pool;
    }, `the pool to match ${matches}`);

  await t.test('each has its role, and a checkpoint is no trouble', async (t) => {
    await zfs.zpool('checkpoint', name);
    await zfs.zpool('scrub', '-w', name);
    const { devices, priority } = await reading(({ scan }) => scan?.state === 'finished');
    t.equal(priority, 0);
    t.strictSame(
      devices.filter(({ leaf }) => leaf).map(({ role }) => role),
      [...Array(6).fill('data'), 'dedup', 'special', 'logs', 'spares', 'spares'],
    );
    await zfs.zpool('checkpoint', '-d', '-w', name);
  });

  await t.test('a faulted disk is named, also once a distributed spare stands in', async (t) => {
    await zfs.zpool('offline', '-f', name, draid[1]);
    t.has(await alerts.raised(key), { severity: 'PROBLEM', data: { health: 'DEGRADED', disks: [draid[1]] } });
    await zfs.zpool('replace', '-s', '-w', name, draid[1], 'draid1-1-0');
    const { devices } = await reading(({ devices }) => devices.some(({ state }) => state === 'INUSE'));
    t.strictSame(
      devices.filter(({ leaf, state }) => leaf && state === 'FAULTED').map((device) => device.name),
      [draid[1]],
    );
    await zfs.zpool('detach', name, draid[1]);
  });

  await t.test('a mirror is fixed by a sequential rebuild', async (t) => {
    await zfs.zpool('wait', name);
    await zfs.zpool('offline', name, disks[0]);
    await alerts.raised(key, ({ data }) => data.disks.includes(disks[0]));
    await zfs.zpool('replace', '-s', '-w', name, disks[0], disk('new'));
    await alerts.cleared(key);
    t.match(await reading(({ priority, scan }) => priority === 0 && scan.state === 'finished'), {
      health: 'ONLINE',
    });
  });
});
