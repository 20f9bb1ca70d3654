// Real pools, from the disk to the client.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { laterReading, scrape, watchAlerts, withoutPromtool } from '../../support/host.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const MARK = 'bytes that are easy to find on a disk ';

/** Overwrites the first block of the marked file. */
function damage(disk) {
  const offset = readFileSync(disk).indexOf(MARK);
  if (offset === -1) throw new Error(`The marked file is not on ${disk}`);
  const file = openSync(disk, 'r+');
  writeSync(file, randomBytes(512), 0, 512, offset);
  closeSync(file);
}

t.test('real pools', { skip: withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const { name, disks, mountpoint } = await zfs.createPool({ layout: 'mirror', megabytes: 64 });
  const daemon = await startDaemon(t, {
    wrap: zfs.wrap,
    settings: { STATE_POLL_SECONDS: 1, ZPOOL_TIMEOUT_SECONDS: 60 },
  });
  const api = await apiClient(daemon);
  const alerts = watchAlerts(api);
  const socket = await daemon.connect();
  await socket.subscribe('system-state');

  let lastSeq = 0;
  const nextEvent = async (matches) => {
    const event = await socket.event('system_state', (args) => args.seq > lastSeq && matches(args.zpools));
    lastSeq = event.seq;
    return event;
  };
  const nextPriority = (priority) => nextEvent((pools) => pools[name]?.priority === priority);
  const scrub = async () => {
    await until(async () => !/in progress/.test(await zfs.zpool('status', name)));
    await zfs.zpool('scrub', name);
  };
  /** An export writes everything out, and empties the cache. */
  const whileExported = async (act) => {
    await until(
      () =>
        zfs.zpool('export', name).then(
          () => true,
          () => false,
        ),
      'the pool to be idle',
    );
    act();
    await zfs.zpool('import', '-d', zfs.folder, '-o', 'cachefile=none', name);
  };

  await t.test('a new subscriber is greeted with the ten fields, as zpool list shows them', async (t) => {
    const { zpools } = await socket.event('system_state');
    const [size, dedup] = (await zfs.zpool('list', '-H', '-o', 'size,dedupratio', name)).split('\t');
    t.has(zpools[name], { size, dedup, health: 'ONLINE', altroot: '-', priority: '0/Information' });
    t.strictSame(
      Object.keys(zpools[name]).sort(),
      'alloc altroot capacity dedup expandsz frag free health priority size'.split(' '),
    );
  });

  await t.test('sysadm/zfs lists pools and datasets', async (t) => {
    const call = (args) => socket.call('sysadm/zfs', args);
    await zfs.zfs('create', '-o', 'mountpoint=none', `${name}/My Files`);
    await zfs.zfs('snapshot', `${name}/My Files@one`);
    t.equal((await socket.call('rpc/query'))['sysadm/zfs'], 'read');
    t.match((await call({ action: 'list_pools' })).list_pools[name], { health: 'ONLINE', cap: /^\d+%$/ });

    const { datasets } = await call({ action: 'datasets', zpool: name });
    t.strictSame(Object.keys(datasets), [name, `${name}/My Files`]);
    t.match(datasets[name], { mountpoint, used: /^\d/, avail: /^\d/, refer: /^\d/ });
    await t.rejects(call({ action: 'datasets', zpool: `${name}/gone` }), { code: 404 });
    await t.rejects(call({ action: 'datasets' }), { code: 400, detail: /zpool/ });
    for (const zpool of ['-t', `${name}; true`, `${name}@one`, `${name}\n`])
      await t.rejects(call({ action: 'datasets', zpool }), {
        code: 400,
        detail: /is not the name of a pool/,
      });
  });

  await t.test('zpool offline reaches the client as priority 9, and raises one alert', async (t) => {
    const key = `PoolHealthAlert?pool=${name}`;
    const original = await daemon.connect({ origin: 'sysadm-client' });
    await original.subscribe('system-state');
    const bus = await api.bus();
    const { body: item } = await api.put('/api/inventory_items/', { name: '4 TB <SAS>', type: 'disk' });
    await api.put('/api/inventory/', { name: 'Rack 2', items: { [item.id]: 3 } });
    await zfs.zpool('offline', name, disks[1]);

    const event = await nextPriority('9/Urgent');
    t.has(event, { priority: '9/Urgent', zpools: { [name]: { health: 'DEGRADED' } } });
    t.has(await original.event('system-state', ({ seq }) => seq === event.seq), { priority: '9 - Urgent' });
    t.equal((await daemon.logged(new RegExp(`${name} DEGRADED`))).level, 50);
    const { object } = await bus.next(({ type, object }) => type === 'MachineState' && object.priority === 9);
    t.has(object.pools.find((pool) => pool.name === name).devices.at(-1), {
      name: disks[1],
      state: 'OFFLINE',
    });

    const alert = await alerts.raised(key);
    t.has(alert, { severity: 'PROBLEM', message: `Pool ${name} is DEGRADED`, data: { disks: [disks[1]] } });
    t.match(alert.details, 'In stock at Rack 2: 3 × 4 TB &lt;SAS&gt;');
    t.match(
      (await alerts.find(key, { headers: { 'accept-language': 'de' } })).message,
      / ist im Zustand DEGRADED/,
    );
    await laterReading(daemon);
    t.has(await alerts.find(key), { id: alert.id, times_seen: 1 });

    await t.test('and shows in /metrics', { skip: withoutPromtool }, async (t) => {
      t.has(await scrape(daemon), {
        zpool_up: 1,
        state_priority: 9,
        [`pool_health{pool="${name}",health="DEGRADED"}`]: 1,
        [`pool_health{pool="${name}",health="ONLINE"}`]: 0,
        [`pool_failed_disks{pool="${name}"}`]: 1,
      });
    });

    await api.delete(`/api/alerts/${alert.id}`);
    await laterReading(daemon);
    t.equal(await alerts.find(key), undefined, 'once dismissed, it stays away');
    await zfs.zpool('online', name, disks[1]);
    await nextPriority('0/Information');
    await zfs.zpool('offline', name, disks[1]);
    await alerts.raised(key);
    await zfs.zpool('online', name, disks[1]);
    await alerts.cleared(key);
    await nextPriority('0/Information');
  });

  await t.test('a damaged disk is priority 3, and the buttons scrub and clear', async (t) => {
    const key = `PoolErrorsAlert?pool=${name}`;
    writeFileSync(zfs.reach(mountpoint, 'marked'), MARK.repeat(2000));
    await whileExported(() => damage(disks[0]));
    await scrub();
    t.has((await nextPriority('3/Warning')).zpools[name], { health: 'ONLINE' });
    const alert = await alerts.raised(key);
    t.has(alert, { severity: 'WARNING', data: { pool: name, disks: [disks[0]] } });
    t.strictSame(Object.values(alert.actions), ['__scrub_pool', '__clear_pool_errors']);

    const scrubs = async () => (await zfs.zpool('history', name)).match(/zpool scrub/g).length;
    await until(async () => !/in progress/.test(await zfs.zpool('status', name)));
    const before = await scrubs();
    t.equal((await alerts.act(alert, '__scrub_pool', { key: await api.keyFor('plan') })).status, 403);
    t.ok((await alerts.act(alert, '__scrub_pool')).status < 300);
    await until(async () => (await scrubs()) === before + 1, 'a scrub in the history');

    t.ok((await alerts.act(alert, '__clear_pool_errors')).status < 300);
    await alerts.cleared(key);
    await nextPriority('0/Information');
  });

  await t.test('a dataset near its quota is told, and a reservation fills the pool', async (t) => {
    const dataset = `${name}/limited`;
    await zfs.zfs('create', '-o', 'refquota=2M', dataset);
    writeFileSync(zfs.reach(mountpoint, 'limited', 'big'), randomBytes(1_930_000));
    const key = `DatasetQuotaAlert?dataset=${dataset}`;
    t.match(await alerts.raised(key), { severity: 'WARNING', message: /has used 9\d% of its quota/ });
    t.notOk(await alerts.find(`FileSystemFullAlert?mount=${mountpoint}/limited`), 'and only once');
    await zfs.zfs('set', 'refquota=none', dataset);

    const { body: pool } = await api.get(`/api/pools/${name}`);
    await zfs.zfs('set', `reservation=${Math.floor(pool.available_bytes * 0.97)}`, `${name}/My Files`);
    await socket.call('sysadm/zfs', { action: 'list_pools' });
    t.ok((await alerts.raised(`PoolCapacityAlert?pool=${name}`)).data.capacity_percent < 10);
    await alerts.cleared(key);
    await zfs.zfs('set', 'reservation=none', `${name}/My Files`);
    await socket.call('sysadm/zfs', { action: 'list_pools' });
    await alerts.cleared(`PoolCapacityAlert?pool=${name}`);
  });

  await t.test('a button that fails says why', async (t) => {
    for (const [pool, cause] of [
      [`${name}gone`, /no such pool/],
      ['-s', /Expected the name of a pool/],
      [undefined, /no "pool"/],
    ]) {
      const fields = { key: 'custom|scrub', message: 'Scrub', severity: 'INFO', data: { pool } };
      const { body: alert } = await api.put('/api/alerts/', { ...fields, actions: { Go: '__scrub_pool' } });
      t.match(await alerts.act(alert, '__scrub_pool'), { status: 424, body: { error: cause } });
    }
  });

  await t.test('lost data is priority 9 on a pool that is ONLINE', async (t) => {
    await whileExported(() => disks.forEach(damage));
    await scrub();
    t.has((await nextPriority('9/Urgent')).zpools[name], { health: 'ONLINE' });
    const alert = await alerts.raised(`PoolErrorsAlert?pool=${name}`, ({ data }) => data.data_errors > 0);
    t.has(alert, { severity: 'PROBLEM', message: `Pool ${name} has data errors` });
    rmSync(zfs.reach(mountpoint, 'marked'));
  });

  await t.test('a destroyed pool is missing, and keeps its alerts until it is forgotten', async (t) => {
    await until(
      () =>
        zfs.zpool('destroy', '-f', name).then(
          () => true,
          () => false,
        ),
      'the pool to be idle',
    );
    t.has(await nextEvent((pools) => !(name in pools)), { priority: '9/Urgent', missing_pools: [name] });
    const alert = await alerts.raised(`PoolMissingAlert?pool=${name}`);
    t.ok(await alerts.find(`PoolErrorsAlert?pool=${name}`));
    t.notOk(await alerts.find(`PoolResilverAlert?pool=${name}`), 'zpool online had asked for its resilvers');
    t.ok((await alerts.act(alert, '__forget_pool')).status < 300);
    await alerts.cleared(alert.key);
    await alerts.cleared(`PoolErrorsAlert?pool=${name}`);
  });
});
