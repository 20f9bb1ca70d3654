import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startDaemon } from '../support/daemon.js';
import { damageDatabase, hangDatabase } from '../support/database-faults.js';
import { startPostgresServer } from '../support/postgres-server.js';
import { startSnapshots } from '../support/preserver.js';
import { startWebReceiver } from '../support/receivers.js';
import { until } from '../support/wait.js';
import { withoutZfs as skip } from '../support/zfs.js';

const SETTINGS = { STATE_POLL_SECONDS: 1, ALERT_HOLD_DOWN_SECONDS: 0 };

// They mostly wait.
t.jobs = 4;

const healthOf = (daemon) => daemon.http('GET', '/healthz', { key: null });
const untilHealthy = (daemon) =>
  until(async () => (await healthOf(daemon).catch(() => ({}))).status === 200, '/healthz to recover');

async function addReceiver(t, daemon) {
  const receiver = await startWebReceiver(t);
  await (await apiClient(daemon)).put('/api/options/notify_channels/', { name: 'Hook', url: receiver.url });
  const of = (family) => receiver.taken.filter(({ alert }) => alert.key.startsWith(family));
  return {
    of,
    events: (family) => of(family).map(({ event }) => event),
    next: (family, event) =>
      until(() => of(family).find((message) => message.event === event), `${family} ${event}`),
  };
}

/** A daemon with a mirror, a snapshot every second and a receiver. */
async function startHost(t) {
  const { zfs, api, create, labels, daemon } = await startSnapshots(t, { settings: SETTINGS });
  const { name: dataset, disks } = await zfs.createPool({ layout: 'mirror' });
  await create('/api/snapshot_schedules/', { dataset, frequency: '* * * * * *', retention: { last: 2 } });
  return {
    api,
    daemon,
    heard: await addReceiver(t, daemon),
    setDisk: (state) => zfs.zpool(state, dataset, disks[1]),
    async moreSnapshots() {
      const before = await labels(dataset);
      await until(async () => (await labels(dataset)).filter((label) => !before.includes(label)).length >= 2);
    },
    /** Resolves once the database has caught up with the pool's alert. */
    stored: () =>
      until(async () => (await daemon.sql`select from alerts where key like 'PoolHealthAlert%'`).count === 1),
  };
}

t.test('a hung database stops neither alarms nor snapshots', { skip }, async (t) => {
  const { api, daemon, heard, setDisk, moreSnapshots, stored } = await startHost(t);
  const resume = hangDatabase(daemon);
  t.teardown(resume);
  const request = api.get('/api/users/');
  await setDisk('offline');
  await heard.next('PoolHealthAlert', 'raised');
  t.has(await healthOf(daemon), { status: 503, body: { error: 'The database does not answer' } });
  await moreSnapshots();
  t.match((await heard.next('DatabaseAlert', 'raised')).alert, {
    severity: 'PROBLEM',
    message: 'The database does not answer',
    details: /Check the disks under/,
  });
  t.equal((await request).status, 503, 'a request that was waiting gets its answer');

  resume();
  t.match((await heard.next('DatabaseAlert', 'cleared')).text, 'The database works again');
  await stored();
  await setDisk('online');
  await heard.next('PoolHealthAlert', 'cleared');
  t.strictSame(heard.events('PoolHealthAlert'), ['raised', 'cleared']);
});

t.test('a daemon starts on a damaged database, and catches up after its repair', { skip }, async (t) => {
  const { api, daemon, heard, setDisk, moreSnapshots, stored } = await startHost(t);
  await api.put('/api/options/language', { value: 'de' });
  await daemon.stop();
  const repair = damageDatabase(daemon);
  await setDisk('offline');
  await daemon.start();
  t.match((await heard.next('DatabaseAlert', 'raised')).alert, {
    message: 'Die Datenbank ist beschädigt',
    details: /deckhand restore --latest/,
  });
  await heard.next('PoolHealthAlert', 'raised');
  await moreSnapshots();
  t.has(await healthOf(daemon), { status: 503, body: { error: 'The database is damaged' } });
  t.equal((await api.get('/api/alerts/')).status, 503);

  repair();
  await heard.next('DatabaseAlert', 'cleared');
  await stored();
  t.match(await daemon.cli(['run', '--', 'echo', 'back']), { exitCode: 0, stdout: 'back' });
  t.strictSame(heard.events('PoolHealthAlert'), ['raised']);
  t.strictSame(
    daemon.log.filter(({ err }) => err),
    [],
  );
});

t.test('one damaged table fails /healthz, though other writes work', async (t) => {
  const daemon = await startDaemon(t);
  const [api, heard] = [await apiClient(daemon), await addReceiver(t, daemon)];
  await api.put('/api/inventory/', { name: 'Shelf' });
  const [{ file }] = await daemon.sql`select pg_relation_filepath('inventory_points') as file`;
  await daemon.stop();
  const path = join(daemon.stateDir, 'postgres', file);
  const whole = readFileSync(path);
  writeFileSync(path, Buffer.from(whole).fill(0xff, 0, 24));
  await daemon.start();
  t.equal((await api.put('/api/inventory/', { name: 'Drawer' })).status, 503);
  await daemon.logged(/The database is back/);
  t.has(await healthOf(daemon), { status: 503, body: { error: 'The database is damaged' } });
  t.match((await heard.next('DatabaseAlert', 'raised')).alert.details, /invalid page[^]*deckhand restore/);
  writeFileSync(path, whole);
  await untilHealthy(daemon);
  await heard.next('DatabaseAlert', 'cleared');
});

t.test('with no local copy either, it stays up, and restarts once the database opens', async (t) => {
  const daemon = await startDaemon(t);
  await daemon.stop();
  const version = join(daemon.stateDir, 'postgres/PG_VERSION');
  rmSync(join(daemon.stateDir, 'local'), { recursive: true });
  renameSync(version, `${version}.gone`);
  await daemon.start({ HEARTBEAT_URL: `${daemon.url}/healthz` });
  t.equal((await healthOf(daemon)).status, 503);
  await daemon.logged(/Alert PROBLEM.*The database is damaged/);
  await daemon.logged(/Sending no heartbeat: without its database/);
  renameSync(`${version}.gone`, version);
  await untilHealthy(daemon);
  t.equal((await daemon.sql`select from machines`).count, 1);
  t.match(await daemon.cli(['run', '--', 'true']), { exitCode: 0 });
});

t.test('each host of a fleet sends its own alarm', async (t) => {
  const server = await startPostgresServer(t);
  const settings = { ...SETTINGS, DATABASE_URL: await server.createDatabase('fleet') };
  const hosts = await Promise.all([startDaemon(t, { settings }), startDaemon(t, { settings })]);
  const heard = await addReceiver(t, hosts[0]);
  await hosts[1].restart();
  await server.stop();
  await hosts[1].restart();
  await until(() => heard.of('DatabaseAlert').length === 2, 'both alarms');
  t.equal(new Set(heard.of('DatabaseAlert').map(({ alert }) => alert.machine_id)).size, 2);
  t.notMatch(JSON.stringify(heard.of('')), new URL(settings.DATABASE_URL).password);
  await server.start();
  await until(() => heard.of('DatabaseAlert').length >= 4, 'both recoveries');
  t.strictSame(heard.events('DatabaseAlert'), ['raised', 'raised', 'cleared', 'cleared']);
  t.strictSame(heard.of('SilentHostAlert'), []);
});
